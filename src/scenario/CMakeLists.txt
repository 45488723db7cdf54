ovcam_library(USES descriptors emulator picture protocol scenes support
              LINKS nlohmann_json::nlohmann_json yaml-cpp)
