# One library for each folder of the source.

# Adds every folder under ROOT that has a CMakeLists.txt.
function(ovcam_add_folders root)
  file(GLOB lists CONFIGURE_DEPENDS ${root}/CMakeLists.txt ${root}/*/CMakeLists.txt)
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    add_subdirectory(${folder})
  endforeach()
endfunction()

# ovcam_library([USES folder...] [LINKS target...])
# Builds the current folder as ovcam_<folder>. Its files may include only the folders in USES.
function(ovcam_library)
  cmake_parse_arguments(ARG "" "" "USES;LINKS" ${ARGN})
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME name)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS *.cpp *.hpp)

  foreach(file IN LISTS files)
    file(STRINGS ${file} includes REGEX "^#include \"[a-z0-9_]+/")
    list(TRANSFORM includes REPLACE "^#include \"([a-z0-9_]+)/.*" "\\1")
    list(REMOVE_ITEM includes ${name} ${ARG_USES})
    if(includes)
      message(FATAL_ERROR "${file} includes ${includes}/, which ${name}/ may not use")
    endif()
    # Highway compiles a file once for each instruction set by including it in itself. Left out
    # are SVE and all past AVX2, since few machines can run the test that they give the same bytes.
    if(file MATCHES "_simd\\.cpp$")
      set_source_files_properties(${file} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
        COMPILE_DEFINITIONS "HWY_DISABLED_TARGETS=((HWY_AVX2-1)|(HWY_SVE*2-HWY_SVE2_128))")
    endif()
  endforeach()

  list(TRANSFORM ARG_USES PREPEND ovcam_)
  foreach(used IN LISTS ARG_USES)
    if(NOT TARGET ${used})
      message(FATAL_ERROR "${name}/ may not use ${used}, which comes after it")
    endif()
  endforeach()
  add_library(ovcam_${name} STATIC ${files})
  set_target_properties(ovcam_${name} PROPERTIES LINKER_LANGUAGE CXX)
  target_include_directories(ovcam_${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(ovcam_${name} PUBLIC ${ARG_USES} ${ARG_LINKS})
endfunction()

# Asio. Boost 1.74 knows no Clang that has <coroutine>.
add_library(ovcam_asio INTERFACE)
target_link_libraries(ovcam_asio INTERFACE Boost::headers Threads::Threads)
target_compile_definitions(ovcam_asio INTERFACE BOOST_ASIO_HAS_CO_AWAIT BOOST_ASIO_HAS_STD_COROUTINE)
# Its awaitable.hpp also forgets to include <utility>.
target_compile_options(ovcam_asio INTERFACE "SHELL:-include utility")
