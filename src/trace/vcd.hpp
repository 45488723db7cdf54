// The SCCB wires as a Value Change Dump, for GTKWave, PulseView and sigrok-cli.
#pragma once

#include <cstdint>
#include <filesystem>

#include "emulator/sccb/bus.hpp"
#include "support/record_file.hpp"

namespace ovcam::trace {

/// A bus keeps a time of its own, so each needs a file of its own.
class VcdFile {
 public:
  /// Records `bus` from now on, so it must outlive the bus's last cycle. Throws InputError.
  VcdFile(const std::filesystem::path& path, emulator::sccb::Bus& bus);

  /// False, after a logged error, if any change was lost.
  bool finish();

 private:
  void record(const emulator::sccb::Levels& levels);

  RecordFile file_;
  std::int64_t tick_ = 0;
};

}  // namespace ovcam::trace
