#include "protocol/serial/commands.hpp"

#include <algorithm>
#include <utility>

namespace ovcam::serial {

std::string_view name_of(Id id) {
  using Named = std::pair<Id, std::string_view>;
  static constexpr auto names = std::to_array<Named>({
      {Id::initial, "Initial"},
      {Id::get_picture, "Get Picture"},
      {Id::snapshot, "Snapshot"},
      {Id::set_package_size, "Set Package Size"},
      {Id::set_baudrate, "Set Baudrate"},
      {Id::reset, "Reset"},
      {Id::power_off, "Power Off"},
      {Id::data, "Data"},
      {Id::sync, "SYNC"},
      {Id::ack, "ACK"},
      {Id::nak, "NAK"},
      {Id::light, "Light"},
      {Id::levels, "Contrast/Brightness/Exposure"},
      {Id::sleep, "Sleep"},
  });
  const auto* found = std::ranges::find(names, id, &Named::first);
  return found == names.end() ? "unknown" : found->second;
}

}  // namespace ovcam::serial
