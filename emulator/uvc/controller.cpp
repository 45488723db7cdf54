#include "emulator/uvc/controller.hpp"

#include <utility>

#include "emulator/uvc/rules.hpp"

namespace ovcam::emulator::uvc {
namespace {

Webcam webcam_of(const Options& options, const std::string& name) {
  return {.vendor = options.vendor,
          .product = options.product,
          .manufacturer = options.manufacturer,
          .product_name = options.product_name,
          .serial = options.serial.value_or(name),
          .bulk = options.bulk,
          .formats = offered_formats(options),
          .terminal_controls = control_bits(Webcam::camera_terminal),
          .unit_controls = control_bits(Webcam::processing_unit)};
}

}  // namespace

Controller::Controller(Board& board, sensor::GenericSensor& sensor, const Options& options)
    : board_(board), sensor_(sensor), webcam_(webcam_of(options, board.events.camera())) {
  show_mode(negotiation_.default_mode());
}

void Controller::attach(usb::HubPort port) {
  emit_attach(board_.events);
  status_.connect(std::move(port.wake));
  power_on();
}

void Controller::detach() {
  status_.connect(nullptr);
  emit_detach(board_.events);
}

void Controller::signal(usb::BusSignal signal) {
  emit_signal(board_.events, signal);
  suspended_ = signal == usb::BusSignal::suspend;
  if (signal == usb::BusSignal::reset) {
    power_on();
  }
}

void Controller::power_on() {
  standard_.reset();
  brown_out();
  suspended_ = browned_out_ = false;
}

void Controller::brown_out() {
  registers_.reset();
  sensor_.reset();
  stream_.stop();
  status_.clear();
  browned_out_ = true;
}

void Controller::select(const usb::Selection& selection) {
  standard_.select(selection);
  follow_alternate();
}

void Controller::set_button(bool pressed) {
  if (std::exchange(button_pressed_, pressed) != pressed) {
    status_.report_button(pressed);
  }
}

usb::ControlResult Controller::control(const usb::Setup& setup, ByteSpan data) {
  if (refuse_in_suspend(board_.events, suspended_)) {
    return {.status = usb::Status::protocol};
  }
  if (setup.type() == usb::RequestType::standard) {
    return standard_request(setup, data);
  }
  const usb::ControlResult result =
      requests_.serve(setup, data, standard_.selection().configuration != 0);
  emit_request(board_.events, name_of(Request{setup.request}), setup, result);
  if (result.status == usb::Status::ok && !setup.is_in() && register_of(setup) == commit_address) {
    browned_out_ = false;
    if (webcam_.bulk) {
      start_stream(slots_.payload_sizes.back());
    } else {
      follow_alternate();
    }
  }
  return result;
}

usb::ControlResult Controller::standard_request(const usb::Setup& setup, ByteSpan data) {
  const usb::ControlResult result = standard_.serve(setup, data);
  emit_request(board_.events, usb::standard_request_name(setup), setup, result);
  if (result.status != usb::Status::ok) {
    return result;
  }
  // The specification names no way to stop a bulk stream. Windows and Linux clear its halt.
  const bool clears_halt = setup.is(usb::Request::clear_feature) &&
                           setup.recipient() == usb::Recipient::endpoint &&
                           setup.index == Webcam::stream_endpoint;
  if ((webcam_.bulk && clears_halt) || setup.is(usb::Request::set_configuration) ||
      (setup.is(usb::Request::set_interface) && setup.index == Webcam::streaming_interface)) {
    follow_alternate();
  }
  return result;
}

void Controller::follow_alternate() {
  stream_.stop();
  if (const usb::EndpointSummary* endpoint = standard_.endpoint(Webcam::stream_endpoint);
      endpoint != nullptr && !webcam_.bulk) {
    start_stream(endpoint->packet_size);
  }
}

void Controller::start_stream(std::size_t room) {
  const std::optional<Mode> mode = negotiation_.mode_at(commit_address);
  if (!mode) {
    return;
  }
  const std::size_t needed = slots_.payload_size(*mode).value_or(room);
  if (room < needed) {
    board_.events.report(
        rule::alternate_too_small,
        "the alternate carries {} bytes in a microframe, and the committed mode needs {}; "
        "select one that holds dwMaxPayloadTransferSize",
        room, needed);
  }
  if (negotiation_.mode_at(probe_address).value_or(*mode) != *mode) {
    board_.events.report(
        rule::probe_not_committed,
        "the stream starts as {} {} at {} frames a second, which is not what was last "
        "probed; commit after each probe that is meant to count",
        traits_of(mode->format).label, size_text(mode->size), mode->rate);
  }
  show_mode(*mode);
  stream_.start(*mode, std::min(room, needed));
}

void Controller::show_mode(const Mode& mode) {
  sensor_.set_mode(mode.size, Duration(std::chrono::seconds(1)) / mode.rate);
}

std::optional<BulkLayout> Controller::bulk_layout() const {
  if (!webcam_.bulk) {
    return std::nullopt;
  }
  const std::size_t own = slots_.payload_sizes.back();
  return BulkLayout{Webcam::bulk_packet_size, own, std::max(own, negotiation_.hosts_payload_size()),
                    slots_.period};
}

bool Controller::packet_ready(std::uint8_t endpoint) {
  return !carries_stream(endpoint) || stream_.ready();
}

usb::PacketResult Controller::packet(std::uint8_t endpoint, ByteSpan buffer) {
  usb::Status status = refuse_in_suspend(board_.events, suspended_)
                           ? usb::Status::protocol
                           : standard_.endpoint_status(endpoint);
  if (!carries_stream(endpoint)) {
    return status == usb::Status::ok ? status_.send(buffer) : usb::PacketResult{.status = status};
  }
  // A bulk host may well have transfers waiting when it stops the stream.
  const bool committed = negotiation_.mode_at(commit_address).has_value();
  if (status == usb::Status::ok && !stream_.running() && !committed && !browned_out_) {
    board_.events.report(
        rule::stream_without_commit,
        "the host asks for video, but has committed no format since the camera was "
        "reset; send SET_CUR of the commit control first");
  }
  if (status == usb::Status::ok && webcam_.bulk && !stream_.running() && !browned_out_) {
    return {.nak = true};
  }
  run_slot(buffer);
  return {status, status == usb::Status::ok ? last_packet_.length : 0};
}

void Controller::miss_packet(std::uint8_t /*endpoint*/) {
  Bytes lost(stream_.payload_size());
  run_slot(lost);
}

void Controller::run_slot(ByteSpan buffer) {
  if (stream_.frame_is_due()) {
    sensor_.set_controls(values_.for_sensor());
    stream_.take_frame();
    values_.follow(
        sensor_.status().exposure, sensor_.temperature(),
        [this](const Control& control, int value) { status_.report_value(control, value); });
  }
  last_packet_ = stream_.send(buffer);
  board_.clock.advance(slots_.period);
}

}  // namespace ovcam::emulator::uvc
