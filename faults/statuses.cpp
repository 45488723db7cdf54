#include "faults/statuses.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "faults/groups.hpp"

namespace ovcam::faults {
namespace {

struct NamedStatus {
  std::string_view name;
  usb::Status status;
};

constexpr auto named_statuses = std::to_array<NamedStatus>({
    {"EPROTO", usb::Status::protocol},
    {"EILSEQ", usb::Status::crc},
    {"ETIME", usb::Status::no_response},
    {"EOVERFLOW", usb::Status::babble},
    {"EXDEV", usb::Status::not_served},
    {"ECOMM", usb::Status::host_overrun},
    {"EPIPE", usb::Status::stall},
    {"EREMOTEIO", usb::Status::short_packet},
    {"ETIMEDOUT", usb::Status::timed_out},
    {"ENODEV", usb::Status::no_device},
    {"ESHUTDOWN", usb::Status::shut_down},
});

}  // namespace

Parameter status_parameter() {
  std::vector<std::string_view> names(named_statuses.size());
  std::ranges::transform(named_statuses, names.begin(), &NamedStatus::name);
  return choice_parameter("status", std::move(names), "The error that the host sees");
}

usb::Status status_of(const FaultSpec& spec) {
  const std::string_view name = spec.value<std::string>("status");
  return std::ranges::find(named_statuses, name, &NamedStatus::name)->status;
}

}  // namespace ovcam::faults
