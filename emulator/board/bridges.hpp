// Every bridge that a camera can have.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <variant>
#include <vector>

#include "emulator/core/events.hpp"
#include "emulator/core/register_map.hpp"
#include "emulator/sensor/models.hpp"
#include "emulator/uvc/options.hpp"

namespace ovcam::emulator {

struct Board;
class UsbBridge;
class SerialBridge;

enum class LinkKind { usb, serial };
[[nodiscard]] constexpr std::string_view link_name(LinkKind link) {
  return link == LinkKind::usb ? "usb" : "serial";
}

/// The groups of seams that a bridge may have. Each fault needs one.
enum class SeamKind {
  board,  // the sensor, and the registers of both chips
  sccb,
  cable,
  usb_device,
  frame_markers,
  size_marker,
  dram,
  jpeg,
  video_class,
  serial_line,
  serial_protocol,
};

/// The groups of options that a bridge may take.
enum class OptionGroup { custom_id, serial, webcam };

/// What a scenario may say of a bridge. Each takes what applies to it.
struct BridgeOptions {
  std::uint8_t custom_id = 0;
  /// Empty is the default.
  std::string_view dialect;
  std::optional<int> first_package_id;
  uvc::Options webcam;
};

using AnyBridge = std::variant<std::unique_ptr<UsbBridge>, std::unique_ptr<SerialBridge>>;

struct LinuxDriver {
  std::string_view module;
  /// That of the kernel's configuration which builds it.
  std::string_view option;
  auto operator<=>(const LinuxDriver&) const = default;
};

struct BridgeModel {
  std::string_view name;  // as scenarios write it
  std::string_view summary;
  LinkKind link;
  /// Throws InputError for options that it cannot take.
  AnyBridge (*make)(Board&, const BridgeOptions&);
  OptionGroup options;
  /// The first is the default.
  std::span<const sensor::Model> sensors;
  std::vector<SeamKind> seams;
  const RegisterMap* registers;
  std::span<const Rule* const> rules;
  /// The values of `dialect` in a scenario, if the bridge has any.
  std::span<const std::string_view> dialects;
  /// Only a USB bridge has one.
  LinuxDriver linux_driver;
  bool is_high_speed = false;

  /// Null unless it can have a sensor of that name.
  [[nodiscard]] const sensor::Model* find_sensor(std::string_view sensor) const;
};

/// The default comes first.
[[nodiscard]] std::span<const BridgeModel> bridges();
/// Null for an unknown name.
[[nodiscard]] const BridgeModel* find_bridge(std::string_view name);
/// The first with that kind of link.
[[nodiscard]] const BridgeModel& default_bridge(LinkKind link);

}  // namespace ovcam::emulator
