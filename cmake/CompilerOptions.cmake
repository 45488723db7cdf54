# Options for every target.

set(CMAKE_CXX_FLAGS_RELEASE "-O2")
set(CMAKE_CXX_FLAGS_SANITIZE "-O1 -g1")
# A unity build parses the heavy headers once for each folder.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

add_compile_options(
  -Wall -Wextra -Wpedantic -Wshadow -Wnon-virtual-dtor -Wno-missing-field-initializers
  -ffp-contract=off # a fused multiply-add would make pictures differ between processors
  -ffile-prefix-map=${PROJECT_SOURCE_DIR}/=)
# clang-tidy and clangd read exported compile commands, and do not know these options.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT CMAKE_EXPORT_COMPILE_COMMANDS)
  add_compile_options(
    -fvect-cost-model=dynamic # else -O2 leaves row loops of unknown length scalar
    -Wno-subobject-linkage # takes the files of a unity build for headers
    -Wno-restrict -Wno-maybe-uninitialized) # both misfire inside GCC 12's own library
endif()
if(OVCAM_WERROR)
  add_compile_options(-Werror)
endif()
if(OVCAM_SANITIZERS)
  add_compile_options(-fsanitize=${OVCAM_SANITIZERS} -fno-sanitize-recover=all)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${OVCAM_SANITIZERS})
endif()

find_program(CCACHE_PROGRAM ccache)
if(CCACHE_PROGRAM AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # With a base, clones share their objects, which the test of the package relies on for its speed.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${CCACHE_PROGRAM})
endif()
