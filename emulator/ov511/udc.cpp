#include "emulator/ov511/udc.hpp"

#include <algorithm>

#include "emulator/ov511/rules.hpp"

namespace ovcam::emulator::ov511 {
namespace {

using usb::Recipient;
using usb::Request;

constexpr ByteView no_data;
constexpr std::uint16_t endpoint_halt = 0;
constexpr std::uint16_t stream_address = usb::direction_in | usb::stream_endpoint;

struct StandardRequest {
  std::string_view name;
  bool is_in;
};

/// By bRequest (USB 1.1, table 9-4).
constexpr std::array<StandardRequest, 13> standard_requests = {{
    {"GET_STATUS", true},
    {"CLEAR_FEATURE", false},
    {"reserved", false},
    {"SET_FEATURE", false},
    {"reserved", false},
    {"SET_ADDRESS", false},
    {"GET_DESCRIPTOR", true},
    {"SET_DESCRIPTOR", false},
    {"GET_CONFIGURATION", true},
    {"SET_CONFIGURATION", false},
    {"GET_INTERFACE", true},
    {"SET_INTERFACE", false},
    {"SYNCH_FRAME", true},
}};

bool names_control_endpoint(const usb::Setup& setup) {
  return (setup.index & ~usb::direction_in) == 0;
}

}  // namespace

std::optional<RegisterRequest> register_request(const usb::Setup& setup) {
  const bool is_ours =
      setup.type() == usb::RequestType::vendor || setup.type() == usb::RequestType::device_class;
  const bool is_for_us =
      setup.recipient() == Recipient::device || setup.recipient() == Recipient::interface;
  if (!is_ours || !is_for_us || (setup.request != 2 && setup.request != 3) || setup.index > 0xff ||
      setup.length == 0) {
    return std::nullopt;
  }
  return RegisterRequest{static_cast<std::uint8_t>(setup.index), !setup.is_in()};
}

Udc::Udc(const descriptors::Product& product, Events& events)
    : product_(product), identity_(descriptors::identity_of(product)), events_(events) {}

void Udc::reset() {
  configuration_.reset();
  alternate_ = 0;
  halted_ = false;
}

std::size_t Udc::max_packet_size() const {
  return configuration_ == descriptors::configuration_value ? product_.packet_sizes.at(alternate_)
                                                            : 0;
}

usb::ControlResult Udc::standard_request(const usb::Setup& setup, ByteSpan data) {
  const StandardRequest request = setup.request < standard_requests.size()
                                      ? standard_requests[setup.request]
                                      : StandardRequest{"reserved", false};
  const Answer result = request.is_in == setup.is_in() ? answer(setup) : std::nullopt;
  events_.emit(EventKind::usb, {{"event", "request"},
                                {"request", request.name},
                                {"value", Hex{setup.value}},
                                {"index", Hex{setup.index}},
                                {"stalled", !result}});
  if (!result) {
    return {.status = usb::Status::stall};
  }
  const std::size_t length = std::min({result->size(), data.size(), std::size_t{setup.length}});
  std::copy_n(result->begin(), length, data.begin());
  return {.length = length};
}

Udc::Answer Udc::answer(const usb::Setup& setup) {
  const bool to_device = setup.recipient() == Recipient::device;
  switch (static_cast<Request>(setup.request)) {
    case Request::get_status:
      return get_status(setup);
    case Request::clear_feature:
      return set_halt(setup, false);
    case Request::set_feature:
      return set_halt(setup, true);
    case Request::set_address:
      return to_device && setup.value <= 127 ? Answer(no_data) : std::nullopt;
    case Request::get_descriptor:
      return to_device ? get_descriptor(setup) : std::nullopt;
    case Request::get_configuration:
      return to_device ? short_answer(configuration_.value_or(0), 1) : std::nullopt;
    case Request::set_configuration:
      return to_device ? set_configuration(setup) : std::nullopt;
    case Request::get_interface:
      return has_interface(setup) ? short_answer(alternate_, 1) : std::nullopt;
    case Request::set_interface:
      return has_interface(setup) ? set_interface(setup) : std::nullopt;
    default:
      return std::nullopt;
  }
}

Udc::Answer Udc::get_status(const usb::Setup& setup) {
  const bool to_endpoint = setup.recipient() == Recipient::endpoint;
  if (to_endpoint && setup.index == stream_address) {
    return short_answer(halted_ ? 1 : 0, 2);
  }
  const bool exists = setup.recipient() == Recipient::device || has_interface(setup) ||
                      (to_endpoint && names_control_endpoint(setup));
  return exists ? short_answer(0, 2) : std::nullopt;
}

Udc::Answer Udc::set_halt(const usb::Setup& setup, bool halted) {
  if (setup.recipient() != Recipient::endpoint || setup.value != endpoint_halt) {
    return std::nullopt;
  }
  if (setup.index == stream_address) {
    halted_ = halted;
    return no_data;
  }
  return names_control_endpoint(setup) && !halted ? Answer(no_data) : std::nullopt;
}

Udc::Answer Udc::get_descriptor(const usb::Setup& setup) const {
  const auto type = static_cast<usb::DescriptorType>(setup.value >> 8);
  if (type == usb::DescriptorType::device) {
    return identity_.device_descriptor;
  }
  if (type == usb::DescriptorType::configuration && (setup.value & 0xff) == 0) {
    return identity_.configuration_descriptor;
  }
  return std::nullopt;
}

Udc::Answer Udc::set_configuration(const usb::Setup& setup) {
  if (setup.value > descriptors::configuration_value) {
    return std::nullopt;
  }
  reset();
  configuration_ = static_cast<std::uint8_t>(setup.value);
  return no_data;
}

Udc::Answer Udc::set_interface(const usb::Setup& setup) {
  if (setup.value >= product_.packet_sizes.size()) {
    return std::nullopt;
  }
  // A real camera behind USB/IP was configured by the machine that exports it.
  if (!configuration_) {
    events_.report(rule::not_configured,
                   "an alternate was selected before any configuration; on a real port, send "
                   "SET_CONFIGURATION 1 first");
    configuration_ = descriptors::configuration_value;
  }
  alternate_ = static_cast<std::uint8_t>(setup.value);
  halted_ = false;
  return no_data;
}

bool Udc::has_interface(const usb::Setup& setup) const {
  return setup.recipient() == Recipient::interface && setup.index == 0 && configuration_ != 0;
}

Udc::Answer Udc::short_answer(std::uint8_t first_byte, std::size_t length) {
  short_answer_ = {first_byte, 0};
  return ByteView(short_answer_).first(length);
}

}  // namespace ovcam::emulator::ov511
