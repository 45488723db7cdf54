ovcam_library(USES camera emulator faults host picture protocol scenario scenes support
              LINKS nlohmann_json::nlohmann_json)
target_link_libraries(ovcam_control PRIVATE ovcam_asio)
# Beast and JSON literals are slow to optimise. Not -O0, since the linker may pick these
# files' copies of Asio's functions for USB/IP too.
set_source_files_properties(server.cpp api.cpp camera_json.cpp PROPERTIES COMPILE_OPTIONS -O1)

file(GLOB page CONFIGURE_DEPENDS page/*.html page/*.css page/*.js)
ovcam_embed(ovcam_control control_files.hpp ${page} ${PROJECT_SOURCE_DIR}/docs/openapi.yaml)
