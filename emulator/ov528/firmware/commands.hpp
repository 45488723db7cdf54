// The host protocol's words in the firmware's namespace, and how it refuses a command.
#pragma once

#include <string>

#include "emulator/core/events.hpp"
#include "protocol/serial/commands.hpp"

namespace ovcam::emulator::ov528 {

using serial::Command, serial::Id, serial::Message, serial::Nak, serial::PictureType;
using serial::message_start, serial::package_overhead, serial::sync_message;

/// Thrown by the part of the firmware that cannot carry a command out.
struct NakError {
  Nak code;
  /// Null if the host is not at fault.
  const Rule* rule = nullptr;
  std::string reason;
};

}  // namespace ovcam::emulator::ov528
