#include "emulator/uvc/class_requests.hpp"

#include <algorithm>

#include "emulator/uvc/rules.hpp"

namespace ovcam::emulator::uvc {
namespace {

/// The parts of a request's wValue and wIndex.
struct ControlAddress {
  explicit ControlAddress(const usb::Setup& setup)
      : interface(setup.index & 0xff), unit(setup.index >> 8), selector(setup.value >> 8) {}

  [[nodiscard]] bool is(std::uint8_t of_interface, std::uint8_t with_selector) const {
    return interface == of_interface && unit == 0 && selector == with_selector;
  }
  [[nodiscard]] const Control* control() const {
    return interface == Webcam::control_interface ? find_control(unit, selector) : nullptr;
  }
  [[nodiscard]] bool has_unit() const {
    return interface == Webcam::control_interface
               ? unit <= Webcam::output_terminal
               : interface == Webcam::streaming_interface && unit == 0;
  }

  std::uint8_t interface;
  std::uint8_t unit;
  std::uint8_t selector;
};

constexpr std::uint8_t request_error_selector = 2;
constexpr std::uint8_t stream_error_selector = 6;

RequestError read_only(Request request, std::uint8_t value, Bytes& reply) {
  constexpr std::uint8_t can_be_read = 1;
  reply = {request == Request::get_cur ? value : can_be_read};
  return request == Request::get_cur || request == Request::get_info
             ? RequestError::none
             : RequestError::invalid_request;
}

std::string_view explanation_of(RequestError error) {
  switch (error) {
    case RequestError::wrong_state:
      return "the camera is not configured, or an automatic mode has that control";
    case RequestError::out_of_range:
      return "the value is out of range";
    case RequestError::invalid_unit:
      return "there is no such unit or interface";
    case RequestError::invalid_control:
      return "there is no such control";
    default:
      return "the control does not take that request";
  }
}

}  // namespace

std::optional<std::uint8_t> ClassRequests::register_of(const usb::Setup& setup) {
  const ControlAddress to(setup);
  if (setup.type() != usb::RequestType::device_class ||
      setup.recipient() != usb::Recipient::interface) {
    return std::nullopt;
  }
  if (const Control* control = to.control()) {
    return control->address;
  }
  if (to.is(Webcam::control_interface, request_error_selector)) {
    return error_code_address;
  }
  if (to.is(Webcam::streaming_interface, probe_selector)) {
    return probe_address;
  }
  return to.is(Webcam::streaming_interface, commit_selector) ? std::optional(commit_address)
                                                             : std::nullopt;
}

usb::ControlResult ClassRequests::serve(const usb::Setup& setup, ByteSpan data, bool configured) {
  Bytes reply;
  reported_ = false;
  const RequestError error = configured ? answer(setup, data, reply) : RequestError::wrong_state;
  registers_.poke(error_code_address, static_cast<std::uint8_t>(error));
  if (error != RequestError::none) {
    if (!reported_) {
      const ControlAddress to(setup);
      events_.report(rule::class_request_refused,
                     "{} of control {} of unit {} on interface {} stalls with error code {}: {}",
                     name_of(Request{setup.request}), to.selector, to.unit, to.interface,
                     static_cast<int>(error), explanation_of(error));
    }
    return {.status = usb::Status::stall};
  }
  const std::size_t length = std::min(reply.size(), data.size());
  std::copy_n(reply.begin(), length, data.begin());
  return {.length = setup.is_in() ? length : data.size()};
}

RequestError ClassRequests::answer(const usb::Setup& setup, ByteView data, Bytes& reply) {
  const Request request{setup.request};
  const ControlAddress to(setup);
  const bool sets = request == Request::set_cur;
  if (setup.type() != usb::RequestType::device_class ||
      setup.recipient() != usb::Recipient::interface || name_of(request) == "reserved" ||
      sets == setup.is_in()) {
    return RequestError::invalid_request;
  }
  if (!to.has_unit()) {
    return RequestError::invalid_unit;
  }
  if ((setup.value & 0xff) != 0) {
    return RequestError::invalid_control;
  }
  if (const Control* control = to.control()) {
    return sets && data.size() != control->length
               ? refuse_length(control->name, data.size(), control->length)
               : values_.serve(*control, request, data, reply);
  }
  if (to.is(Webcam::streaming_interface, stream_error_selector)) {
    constexpr std::uint8_t data_discontinuity = 3;
    return read_only(request, stream_.in_error() ? data_discontinuity : 0, reply);
  }
  const std::optional<std::uint8_t> address = register_of(setup);
  if (address == error_code_address) {
    return read_only(request, registers_.peek(error_code_address), reply);
  }
  return address ? negotiate(*address, request, data, reply) : RequestError::invalid_control;
}

RequestError ClassRequests::negotiate(std::uint8_t address, Request request, ByteView data,
                                      Bytes& reply) {
  const bool sets = request == Request::set_cur;
  const bool commits = sets && address == commit_address;
  // Like most cameras, it also takes the length of UVC 1.0.
  if (sets && data.size() != StreamParameters::length &&
      data.size() != StreamParameters::old_length) {
    return refuse_length(commits ? "Commit" : "Probe", data.size(), StreamParameters::length);
  }
  // On a bulk endpoint, a commit is what starts a stream afresh.
  if (commits && stream_.running() && !bulk_) {
    reported_ = true;
    events_.report(rule::commit_while_streaming,
                   "a commit came while the camera streams, and stalls; select alternate 0 first");
    return RequestError::wrong_state;
  }
  const RequestError error = negotiation_.serve(address, request, data, reply);
  if (commits && error != RequestError::none) {
    reported_ = true;
    const StreamParameters wanted = StreamParameters::decode(data);
    events_.report(rule::commit_not_negotiated,
                   "the camera has no format {} with frame {} at an interval of {}, so the commit "
                   "stalls; commit what GET_CUR of the probe gives",
                   wanted.format_index, wanted.frame_index, wanted.frame_interval);
  }
  return error;
}

RequestError ClassRequests::refuse_length(std::string_view control, std::size_t given,
                                          std::size_t right) {
  reported_ = true;
  events_.report(rule::wrong_control_length,
                 "SET_CUR of the control '{}' has {} bytes, and stalls; send {}", control, given,
                 right);
  return RequestError::invalid_request;
}

}  // namespace ovcam::emulator::uvc
