// The webcam's controls as data. Each keeps its value in registers, so that a scenario can name it.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>

#include "emulator/core/register_file.hpp"
#include "emulator/sensor/generic_sensor.hpp"
#include "emulator/uvc/options.hpp"

namespace ovcam::emulator::uvc {

/// A control of the camera terminal or the processing unit (4.2.2).
struct Control {
  /// `choice` has no range; `bitmap` takes one of the bits of `step`.
  enum class Kind { range, choice, bitmap };

  std::string_view name;
  std::uint8_t address;
  std::uint8_t unit;
  std::uint8_t selector;
  /// Its place in the unit's bmControls.
  int bit;
  std::size_t length;
  Kind kind;
  int lowest;
  int highest;
  int step;
  int fallback;
  std::string_view effect;
};

[[nodiscard]] std::span<const Control> controls();
/// Null if the unit has no such control.
[[nodiscard]] const Control* find_control(std::uint8_t unit, std::uint8_t selector);
/// The unit's bmControls.
[[nodiscard]] std::uint32_t control_bits(std::uint8_t unit);

/// The probe and the commit each have three registers: the format, the frame and the rate.
inline constexpr std::uint8_t probe_address = 0x90;
inline constexpr std::uint8_t commit_address = 0x98;
inline constexpr std::uint8_t error_code_address = 0x73;

[[nodiscard]] const RegisterMap& register_map();

/// The values of the controls.
class ControlValues {
 public:
  explicit ControlValues(RegisterFile& registers) : registers_(registers) {}

  /// Serves a request. `answer` gets the data of one that reads.
  RequestError serve(const Control& control, Request request, ByteView data, Bytes& answer);

  [[nodiscard]] sensor::PictureControls for_sensor() const;
  /// Keeps what the automatic modes have chosen, and calls `changed` for each value that is new.
  void follow(Duration exposure, int temperature,
              const std::function<void(const Control&, int)>& changed);

 private:
  [[nodiscard]] int value(const Control& control) const;
  [[nodiscard]] bool is_automatic(const Control& control) const;
  RequestError set(const Control& control, ByteView data);

  RegisterFile& registers_;
};

}  // namespace ovcam::emulator::uvc
