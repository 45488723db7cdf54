// What passes between a serial camera and its host, where a fault may alter it.
#pragma once

#include <optional>

#include "emulator/ov528/firmware/firmware.hpp"
#include "faults/catalogue.hpp"

namespace ovcam::faults {

/// A command on its way to the firmware.
struct SerialRequest {
  enum class Fate {
    served,
    ignored,
    refused,          // with `code`
    misacknowledged,  // as if it had been Reset
    finds_it_asleep,
  };

  emulator::ov528::Command command;
  emulator::ov528::Firmware::Situation camera;
  /// The command before, whatever became of it.
  std::optional<emulator::ov528::Id> previous;
  /// Half a command has come since then.
  bool follows_broken_command = false;
  /// The wall time for which the line has carried no command or reply.
  Duration quiet{0};

  Fate fate = Fate::served;
  emulator::ov528::Nak code = emulator::ov528::Nak::header;

  /// No other fault has struck it.
  [[nodiscard]] bool untouched() const { return fate == Fate::served; }
  /// It is such a command, and would be carried out.
  [[nodiscard]] bool is(emulator::ov528::Id id) const {
    return untouched() && camera.awake && command.id == id;
  }
};

}  // namespace ovcam::faults
