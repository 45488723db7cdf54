ovcam_library(USES emulator scenario scenes LINKS nlohmann_json::nlohmann_json)
