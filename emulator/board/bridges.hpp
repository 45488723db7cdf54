// Every bridge that a camera can have.
#pragma once

#include <span>
#include <string_view>

#include "emulator/core/events.hpp"
#include "emulator/core/register_map.hpp"

namespace ovcam::emulator {

enum class Link { usb, serial };

struct BridgeModel {
  std::string_view name;  // as scenarios write it
  std::string_view summary;
  Link link;
  const RegisterMap* registers;
  std::span<const Rule* const> rules;
  /// The values of `dialect` in a scenario, if the bridge has any.
  std::span<const std::string_view> dialects;
};

/// The default comes first.
[[nodiscard]] std::span<const BridgeModel> bridges();
/// Null for an unknown name.
[[nodiscard]] const BridgeModel* find_bridge(std::string_view name);

}  // namespace ovcam::emulator
