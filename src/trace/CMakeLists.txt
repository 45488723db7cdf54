ovcam_library(USES emulator support LINKS nlohmann_json::nlohmann_json)
