ovcam_library(USES emulator faults picture protocol scenes support
              LINKS Boost::headers nlohmann_json::nlohmann_json PkgConfig::re2 yaml-cpp)
# It runs once, and JSON literals are slow to optimise.
set_source_files_properties(reader/schema.cpp PROPERTIES COMPILE_OPTIONS -O0)
