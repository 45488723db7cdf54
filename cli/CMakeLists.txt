ovcam_library(USES camera control emulator faults host picture protocol runner scenario scenes support
              LINKS nlohmann_json::nlohmann_json)
target_link_libraries(ovcam_cli PRIVATE CLI11::CLI11)
set_source_files_properties(command_line.cpp PROPERTIES
  COMPILE_DEFINITIONS OVCAM_VERSION="${PROJECT_VERSION}"
  COMPILE_OPTIONS -O0) # CLI11 runs once, and is slow to optimise

add_executable(ovcam $<TARGET_OBJECTS:ovcam_cli>)
target_link_libraries(ovcam PRIVATE ovcam_cli)
set_target_properties(ovcam PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS ovcam)
