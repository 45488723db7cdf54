# Files that are compiled into the program, so that it needs none beside it.

# ovcam_embed(TARGET HEADER FILE...)
# Gives TARGET a header with a std::string_view for each file: init.sh is ovcam::embedded::init_sh.
# It is written while configuring, so that clang-tidy finds it in a tree that is never built.
function(ovcam_embed target header)
  set(text "#pragma once\n#include <string_view>\nnamespace ovcam::embedded {\n")
  foreach(file IN LISTS ARGN)
    cmake_path(ABSOLUTE_PATH file)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
    cmake_path(GET file FILENAME name)
    string(MAKE_C_IDENTIFIER ${name} name)
    file(SIZE ${file} size)
    file(READ ${file} bytes HEX)
    string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
    string(APPEND text "inline constexpr std::string_view ${name}{\"${bytes}\", ${size}};\n")
  endforeach()

  set(folder ${PROJECT_BINARY_DIR}/embedded/${target})
  file(CONFIGURE OUTPUT ${folder}/${header} CONTENT "@text@}\n" @ONLY)
  target_include_directories(${target} SYSTEM PRIVATE ${folder})
endfunction()
