// What a scenario may say of its camera's chips: which keys apply, and which registers exist.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "emulator/board/bridges.hpp"
#include "emulator/sensor/models.hpp"
#include "scenario/reader/value.hpp"
#include "scenario/scenario.hpp"

namespace ovcam::scenario::reader {

/// How a key uses the register that it names.
struct RegisterUse {
  /// Whose register a number is.
  faults::RegisterOwner chip = faults::RegisterOwner::bridge;
  /// The other chip's registers may be named too.
  bool either_chip = false;
  /// Its content matters. Else only requests for it do, and a host can send those to any address.
  bool must_exist = false;
  /// A value for all eight bits goes with it, so the name of a narrower field would mislead.
  bool whole_value = false;
};

/// A chip is null if its name was wrong. What depends on it then goes unchecked.
struct ChipModels {
  ChipModels() = default;
  explicit ChipModels(const CameraSpec& camera);

  /// The largest at which the camera draws a scene. Nothing if the sensor is unknown.
  [[nodiscard]] Size scene_size() const;

  /// Whether a key or a word that needs USB can be used. If not, reports it at `value`.
  [[nodiscard]] bool allows_usb(const Value& value) const;

  /// `0x5f`, `5Fh`, `95`, or the name of a register or field, after `sensor.` or `bridge.` or
  /// alone.
  [[nodiscard]] std::optional<faults::RegisterRef> read_register(const Value& value,
                                                                 const RegisterUse& use) const;

  const emulator::BridgeModel* bridge = nullptr;
  const emulator::sensor::Model* sensor = nullptr;
  /// The chips of each camera, if they have been listed.
  std::vector<ChipModels> each;
};

[[nodiscard]] bool is_usb(const emulator::BridgeModel& bridge);

/// `0x5f`
[[nodiscard]] std::string byte_text(std::uint8_t byte);
/// `0x5f` or `sensor.0x12`
[[nodiscard]] std::string register_text(faults::RegisterRef target);

}  // namespace ovcam::scenario::reader
