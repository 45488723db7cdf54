ovcam_library(USES emulator faults picture protocol scenario scenes support
              LINKS nlohmann_json::nlohmann_json)
