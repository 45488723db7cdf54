# Helpers for tests/ and bench/. Tests carry the label "quick" or "slow".

find_package(GTest REQUIRED CONFIG)
find_package(benchmark REQUIRED)
# Debian's own Python, which sees the python3-* packages.
find_program(OVCAM_PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH REQUIRED)

# ovcam_unit_tests(USES folder...)
# Builds the current folder's C++ files into the GoogleTest program <folder>_tests.
function(ovcam_unit_tests)
  cmake_parse_arguments(ARG "" "" "USES" ${ARGN})
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME name)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS *.cpp)
  list(TRANSFORM ARG_USES PREPEND ovcam_)
  add_executable(${name}_tests ${files})
  target_include_directories(${name}_tests PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(${name}_tests PRIVATE -O0) # optimising assertions triples the build
  target_link_libraries(${name}_tests PRIVATE ${ARG_USES} GTest::gmock GTest::gtest_main)
  add_test(NAME unit.${name} COMMAND ${name}_tests --gtest_brief=1
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(unit.${name} PROPERTIES LABELS quick TIMEOUT 600)
endfunction()

# ovcam_python_tests(LABEL)
# Makes a test of each test_*.py in the current folder. They run the program named by $OVCAM.
function(ovcam_python_tests label)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME name)
  file(GLOB files CONFIGURE_DEPENDS test_*.py)
  foreach(file IN LISTS files)
    string(REGEX REPLACE ".*/test_(.*)\\.py" "${name}.\\1" test ${file})
    add_test(NAME ${test} COMMAND ${OVCAM_PYTHON} -B -m pytest ${file}
             WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(${test} PROPERTIES
      LABELS ${label} TIMEOUT 1200 ENVIRONMENT OVCAM=$<TARGET_FILE:ovcam>)
  endforeach()
endfunction()
