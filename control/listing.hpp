// The tables that the program itself runs on, as JSON for `ovcam list` and the HTTP API.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "emulator/core/register_map.hpp"

namespace ovcam::listing {

using Listing = nlohmann::ordered_json;

struct Topic {
  std::string_view name;
  /// An array of objects, each with a name and a summary.
  Listing (*entries)();
  /// The key by which entries fall into groups, or "".
  const char* group;
};

[[nodiscard]] std::span<const Topic> topics();

/// Those of all bridges, then of all sensors.
[[nodiscard]] std::vector<const emulator::RegisterMap*> register_maps();

}  // namespace ovcam::listing
