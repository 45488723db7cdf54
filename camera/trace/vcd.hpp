// The SCCB wires as a Value Change Dump, for GTKWave, PulseView and sigrok-cli.
#pragma once

#include <cstdint>
#include <filesystem>

#include "camera/camera.hpp"
#include "emulator/sccb/bus.hpp"
#include "support/record_file.hpp"

namespace ovcam::trace {

class VcdFile {
 public:
  /// Throws InputError.
  explicit VcdFile(const std::filesystem::path& path);

  /// Records the first bus that it is given, and no other, since each keeps a time of its own.
  void follow(camera::Camera& camera);

  /// False, after a logged error, if any change was lost.
  bool finish();

 private:
  void record(const emulator::sccb::Levels& levels);

  RecordFile file_;
  bool following_ = false;
  std::int64_t tick_ = 0;
};

}  // namespace ovcam::trace
