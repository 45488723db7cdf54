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
  board,  // the sensor, its bus, and the registers of both chips
  cable,
  usb_device,
  frame_markers,
  dram,
  serial_line,
  serial_protocol,
};

/// What a scenario may say of a bridge. Each takes what applies to it.
struct BridgeOptions {
  std::uint8_t custom_id = 0;
  /// Empty is the default.
  std::string_view dialect;
  std::optional<int> first_package_id;
};

using AnyBridge = std::variant<std::unique_ptr<UsbBridge>, std::unique_ptr<SerialBridge>>;

struct BridgeModel {
  std::string_view name;  // as scenarios write it
  std::string_view summary;
  LinkKind link;
  /// Throws InputError for options that it cannot take.
  AnyBridge (*make)(Board&, const BridgeOptions&);
  std::span<const sensor::Model> sensors;
  std::vector<SeamKind> seams;
  const RegisterMap* registers;
  std::span<const Rule* const> rules;
  /// The values of `dialect` in a scenario, if the bridge has any.
  std::span<const std::string_view> dialects;
};

/// The default comes first.
[[nodiscard]] std::span<const BridgeModel> bridges();
/// Null for an unknown name.
[[nodiscard]] const BridgeModel* find_bridge(std::string_view name);
/// The first with that kind of link.
[[nodiscard]] const BridgeModel& default_bridge(LinkKind link);

}  // namespace ovcam::emulator
