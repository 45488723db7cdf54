// The SCCB interface, which the firmware works a step at a time through SCCC.
#pragma once

#include <cstdint>

#include "emulator/core/register_file.hpp"
#include "emulator/sccb/bus.hpp"

namespace ovcam::emulator::ov528 {

class SccbMaster {
 public:
  SccbMaster(RegisterFile& registers, sccb::Bus& bus) : registers_(registers), bus_(bus) {}

  void run(std::uint8_t command);

 private:
  /// The bus wants a cycle's direction at its start, so the start waits for the ID.
  enum class State { idle, awaiting_id, running, timed_out };

  void write(std::uint8_t byte);

  RegisterFile& registers_;
  sccb::Bus& bus_;
  State state_ = State::idle;
  bool acknowledged_ = false;
};

}  // namespace ovcam::emulator::ov528
