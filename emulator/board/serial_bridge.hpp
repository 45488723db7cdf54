// A bridge on a serial line, and what passes its seams.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "emulator/board/activity.hpp"
#include "emulator/board/bridge.hpp"
#include "emulator/board/jpeg_seam.hpp"
#include "protocol/serial/commands.hpp"
#include "protocol/serial/device.hpp"
#include "protocol/serial/sent_picture.hpp"

namespace ovcam::emulator {

class SerialBridge : public Bridge, public serial::Device {
 public:
  /// Before any host comes.
  virtual void report_to(ActivityListener& listener) = 0;
  /// Lets wall time pass up to `now`, with a stop wherever the listener has something due.
  virtual void catch_up(WallTime now) = 0;
  /// The packages and raw pictures so far.
  [[nodiscard]] virtual std::int64_t picture_replies() const = 0;
  /// Each picture passes here once its last byte has been sent.
  [[nodiscard]] virtual Seam<serial::SentPicture>& pictures() = 0;
};

/// How a command finds the camera.
struct ModuleState {
  bool awake = false;
  /// The host has yet to acknowledge the camera's SYNC.
  bool handshake_open = false;
  /// A real module could not read it.
  bool wrong_rate = false;
  Duration since_handshake{0};
  /// The package of the open transfer that it asks for.
  std::optional<int> package;
};

/// A command on its way to the firmware.
struct SerialRequest {
  enum class Handling {
    served,
    ignored,
    refused,          // with `code`
    misacknowledged,  // as if it had been Reset
    finds_it_asleep,
  };

  serial::Command command;
  ModuleState camera;
  /// The command before, whatever became of it.
  std::optional<serial::Id> previous;
  /// Half a command has come since then.
  bool follows_broken_command = false;
  /// The wall time for which the line has carried no command or reply.
  Duration quiet{0};
  Handling handling = Handling::served;
  serial::Nak code = serial::Nak::header;

  /// No other fault has struck it.
  [[nodiscard]] bool untouched() const { return handling == Handling::served; }
  /// It is such a command, and would be carried out.
  [[nodiscard]] bool is(serial::Id id) const {
    return untouched() && camera.awake && command.id == id;
  }
};

/// Bytes that leave with no gap. The clock stands at the first of them.
struct SerialReply {
  enum class Kind { frame, announcement, package, raw };

  Kind kind = Kind::frame;
  /// As the trace spells it.
  std::string_view name;
  Bytes bytes;
  /// The silence before it.
  Duration pause{0};
  Duration byte_time{0};
  /// The number by which a package was requested.
  int package = 0;
  /// More silence before it, which passes on every clock.
  Duration delay{0};

  [[nodiscard]] bool of_picture() const { return kind == Kind::package || kind == Kind::raw; }
};

/// Bytes on the line, which a tap may change, remove or add to.
struct LineBytes {
  bool to_host = true;
  bool of_picture = false;
  Bytes& bytes;
};

/// The module has lost its power, and has it again.
struct PowerCycle {};

}  // namespace ovcam::emulator
