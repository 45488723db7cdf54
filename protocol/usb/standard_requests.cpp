#include "protocol/usb/standard_requests.hpp"

#include <algorithm>
#include <utility>

namespace ovcam::usb {
namespace {

constexpr ByteView no_data;
// Feature selectors (table 9-6).
constexpr std::uint16_t endpoint_halt = 0;
constexpr std::uint16_t device_remote_wakeup = 1;
// A configuration's bmAttributes.
constexpr std::uint8_t self_powered = 0x40;
constexpr std::uint8_t can_wake_host = 0x20;

struct RequestForm {
  std::string_view name = "reserved";
  bool is_in = false;
  /// The only one that it may have. Nothing for any.
  std::optional<Recipient> recipient;
};

/// Tables 9-3 and 9-4.
RequestForm form_of(const Setup& setup) {
  static constexpr std::array<RequestForm, 13> forms = {{
      {"GET_STATUS", true},
      {"CLEAR_FEATURE", false},
      {},
      {"SET_FEATURE", false},
      {},
      {"SET_ADDRESS", false, Recipient::device},
      {"GET_DESCRIPTOR", true, Recipient::device},
      {"SET_DESCRIPTOR", false, Recipient::device},
      {"GET_CONFIGURATION", true, Recipient::device},
      {"SET_CONFIGURATION", false, Recipient::device},
      {"GET_INTERFACE", true, Recipient::interface},
      {"SET_INTERFACE", false, Recipient::interface},
      {"SYNCH_FRAME", true, Recipient::endpoint},
  }};
  return setup.request < forms.size() ? forms[setup.request] : RequestForm{};
}

bool names_endpoint_zero(const Setup& setup) {
  return (setup.index & ~direction_in) == 0;
}

}  // namespace

std::string_view standard_request_name(const Setup& setup) {
  return form_of(setup).name;
}

StandardRequests::StandardRequests(Descriptors descriptors)
    : descriptors_(std::move(descriptors)),
      configuration_(summarise_configuration(descriptors_.configuration)) {}

void StandardRequests::reset() {
  select({});
  remote_wakeup_ = false;
}

void StandardRequests::select(const Selection& selection) {
  selection_ = selection;
  halted_.clear();
}

ControlResult StandardRequests::serve(const Setup& setup, ByteSpan data) {
  const RequestForm form = form_of(setup);
  const bool is_valid = form.is_in == setup.is_in() && has_recipient(setup) &&
                        form.recipient.value_or(setup.recipient()) == setup.recipient();
  const Answer result = is_valid ? answer(setup) : std::nullopt;
  if (!result) {
    return {.status = Status::stall};
  }
  const std::size_t length = std::min({result->size(), data.size(), std::size_t{setup.length}});
  std::copy_n(result->begin(), length, data.begin());
  return {.length = length};
}

const EndpointSummary* StandardRequests::endpoint(std::uint8_t address) const {
  return selection_.configuration == 0 ? nullptr
                                       : configuration_.find_selected(address, selection_);
}

Status StandardRequests::endpoint_status(std::uint8_t address) const {
  if (endpoint(address) == nullptr) {
    return Status::protocol;
  }
  return halted_.contains(address) ? Status::stall : Status::ok;
}

StandardRequests::Answer StandardRequests::answer(const Setup& setup) {
  constexpr std::uint16_t highest_address = 127;
  switch (static_cast<Request>(setup.request)) {
    case Request::get_status:
      return get_status(setup);
    case Request::clear_feature:
      return set_feature(setup, false);
    case Request::set_feature:
      return set_feature(setup, true);
    case Request::set_address:
      return setup.value <= highest_address ? Answer(no_data) : std::nullopt;
    case Request::get_descriptor:
      return get_descriptor(setup);
    case Request::get_configuration:
      return short_answer(selection_.configuration, 1);
    case Request::set_configuration:
      return set_configuration(setup);
    case Request::get_interface:
      return short_answer(selection_.alternate(setup.index), 1);
    case Request::set_interface:
      return set_interface(setup);
    default:
      return std::nullopt;
  }
}

StandardRequests::Answer StandardRequests::get_status(const Setup& setup) {
  if (setup.recipient() == Recipient::device) {
    const bool has_own_power = (configuration_.attributes & self_powered) != 0;
    return short_answer((has_own_power ? 1 : 0) | (remote_wakeup_ ? 2 : 0), 2);
  }
  const bool halted = setup.recipient() == Recipient::endpoint && halted_.contains(setup.index);
  return short_answer(halted ? 1 : 0, 2);
}

StandardRequests::Answer StandardRequests::set_feature(const Setup& setup, bool set) {
  if (setup.recipient() == Recipient::device && setup.value == device_remote_wakeup &&
      (configuration_.attributes & can_wake_host) != 0) {
    remote_wakeup_ = set;
    return no_data;
  }
  if (setup.recipient() != Recipient::endpoint || setup.value != endpoint_halt ||
      (set && names_endpoint_zero(setup))) {
    return std::nullopt;
  }
  // An isochronous endpoint has no handshake with which to stall, and so never halts (5.6.5).
  if (set && endpoint(setup.index)->type != TransferType::isochronous) {
    halted_.insert(setup.index);
  } else {
    halted_.erase(setup.index);
  }
  return no_data;
}

StandardRequests::Answer StandardRequests::get_descriptor(const Setup& setup) const {
  if (setup.descriptor_type() == DescriptorType::device) {
    return descriptors_.device;
  }
  if (setup.descriptor_type() == DescriptorType::configuration && (setup.value & 0xff) == 0) {
    return descriptors_.configuration;
  }
  const auto found = descriptors_.others.find(setup.value);
  return found == descriptors_.others.end() ? std::nullopt : Answer(found->second);
}

StandardRequests::Answer StandardRequests::set_configuration(const Setup& setup) {
  if (setup.value != 0 && setup.value != configuration_.value) {
    return std::nullopt;
  }
  select({.configuration = static_cast<std::uint8_t>(setup.value)});
  return no_data;
}

StandardRequests::Answer StandardRequests::set_interface(const Setup& setup) {
  const AlternateSummary* setting = configuration_.find_alternate(setup.index, setup.value);
  if (setting == nullptr) {
    return std::nullopt;
  }
  selection_.alternates[setting->interface] = setting->alternate;
  for (const EndpointSummary& restarted : setting->endpoints) {
    halted_.erase(restarted.address);
  }
  return no_data;
}

bool StandardRequests::has_recipient(const Setup& setup) const {
  switch (setup.recipient()) {
    case Recipient::device:
      return true;
    case Recipient::interface:
      return selection_.configuration != 0 &&
             configuration_.find_alternate(setup.index, 0) != nullptr;
    case Recipient::endpoint:
      return names_endpoint_zero(setup) ||
             (setup.index <= UINT8_MAX && endpoint(setup.index) != nullptr);
    default:
      return false;
  }
}

StandardRequests::Answer StandardRequests::short_answer(std::uint8_t first_byte,
                                                        std::size_t length) {
  short_answer_ = {first_byte, 0};
  return ByteView(short_answer_).first(length);
}

}  // namespace ovcam::usb
