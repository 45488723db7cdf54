ovcam_library(USES camera control emulator faults host picture protocol runner scenario scenes support
              LINKS nlohmann_json::nlohmann_json)
target_link_libraries(ovcam_cli PRIVATE CLI11::CLI11)
set_source_files_properties(command_line.cpp PROPERTIES
  COMPILE_DEFINITIONS OVCAM_VERSION="${PROJECT_VERSION}"
  COMPILE_OPTIONS -O0) # CLI11 runs once, and is slow to optimise

add_executable(ovcam $<TARGET_OBJECTS:ovcam_cli>)
target_link_libraries(ovcam PRIVATE ovcam_cli)
set_target_properties(ovcam PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# Where scripts/archive puts the libraries. Unlike a RUNPATH, an RPATH serves their own needs too.
set_target_properties(ovcam PROPERTIES INSTALL_RPATH "$ORIGIN/../lib/ovcam"
                      INSTALL_RPATH_USE_LINK_PATH ON BUILD_WITH_INSTALL_RPATH ON)
# CMake leaves out link paths inside the source tree, where a package manager may keep its prefix.
list(TRANSFORM CMAKE_PREFIX_PATH APPEND /lib OUTPUT_VARIABLE prefix_libraries)
set_property(TARGET ovcam APPEND PROPERTY INSTALL_RPATH ${prefix_libraries})
target_link_options(ovcam PRIVATE LINKER:--disable-new-dtags)
install(TARGETS ovcam)
