#include "camera/usb_face.hpp"

#include <algorithm>
#include <utility>

namespace ovcam::camera {

usb::Identity UsbFace::identity() {
  const std::scoped_lock lock(mutex_);
  stage_.catch_up();
  usb::Identity identity = chip_.identity();
  faults::Descriptors listed{identity};
  descriptors_.pass(listed);
  stage_.preview(listed);
  return identity;
}

bool UsbFace::plugged_in() {
  const std::scoped_lock lock(mutex_);
  stage_.catch_up();
  return stage_.cable().held_out == 0;
}

void UsbFace::attach(std::function<void()> unplug) {
  const std::scoped_lock lock(mutex_);
  unplug_ = std::move(unplug);
  ++tally_.attaches;
  chip_.attach({});
  stage_.attached();
  follow_cable();
}

void UsbFace::detach() {
  const std::scoped_lock lock(mutex_);
  unplug_ = nullptr;
  transfer_status_ = usb::Status::ok;
  break_stream();
  chip_.detach();
  stage_.detached();
}

void UsbFace::signal(usb::BusSignal signal) {
  const std::scoped_lock lock(mutex_);
  chip_.signal(signal);
  if (signal == usb::BusSignal::reset) {
    break_stream();
  }
}

usb::ControlResult UsbFace::control(const usb::Setup& setup, ByteSpan data) {
  const std::scoped_lock lock(mutex_);
  if (!begin_turn()) {
    return {.status = usb::Status::protocol};
  }
  faults::ControlTransfer transfer{.setup = setup, .data = data};
  if (const auto access = emulator::ov511::register_request(setup)) {
    transfer.address = access->address;
  }
  requests_.pass({transfer});
  if (!transfer.failed()) {
    serve(transfer);
  }
  ++tally_.control_transfers;
  stage_.request_served();
  follow_cable();
  return transfer.result;
}

bool UsbFace::packet_ready() {
  const std::scoped_lock lock(mutex_);
  return stage_.cable().cut || chip_.packet_ready();
}

usb::PacketResult UsbFace::packet(usb::PacketBuffer buffer) {
  const std::scoped_lock lock(mutex_);
  const usb::PacketResult result = next_packet(buffer);
  for (const auto& watcher : watchers_) {
    if (transfer_status_ == usb::Status::ok) {
      watcher(result.status, buffer.first(result.length));
    } else {
      watcher(transfer_status_, {});
    }
  }
  return result;
}

usb::Status UsbFace::finish_transfer() {
  const std::scoped_lock lock(mutex_);
  ++tally_.stream_transfers;
  return std::exchange(transfer_status_, usb::Status::ok);
}

void UsbFace::miss_packet() {
  const std::scoped_lock lock(mutex_);
  overtaken_.discard();
  if (!begin_turn()) {
    return;
  }
  chip_.miss_packet();
  const faults::Packet::Kind kind = chip_.last_packet().kind;
  follow_frame(kind);
  count_frame(kind, true);  // the loss is the host's own
  stage_.time_passed();
  follow_cable();
}

bool UsbFace::follow_cable() {
  if (stage_.cable().cut && unplug_) {
    std::exchange(unplug_, nullptr)();
  }
  return !stage_.cable().cut;
}

void UsbFace::watch_packets(std::function<void(usb::Status, ByteView)> listener) {
  watchers_.push_back(std::move(listener));
}

bool UsbFace::begin_turn() {
  if (!stage_.cable().cut) {
    stage_.begin_turn();
  }
  return follow_cable();
}

void UsbFace::serve(faults::ControlTransfer& transfer) {
  const std::chrono::milliseconds delay = transfer.result.delay;
  transfer.result = chip_.control(transfer.setup, transfer.data);
  transfer.result.delay += delay;
  if (!transfer.failed()) {
    patch_descriptor(transfer);
    replies_.pass({transfer});
  }
  if (!chip_.status().streaming) {
    break_stream();
  }
}

void UsbFace::patch_descriptor(faults::ControlTransfer& transfer) {
  const usb::Setup& setup = transfer.setup;
  if (!descriptors_.tapped() || setup.type() != usb::RequestType::standard ||
      setup.request != static_cast<std::uint8_t>(usb::Request::get_descriptor)) {
    return;
  }
  // The host may have asked for a part, but a patch needs the whole.
  const auto type = static_cast<usb::DescriptorType>(setup.value >> 8);
  usb::Identity identity = chip_.identity();
  descriptors_.pass({identity, type});
  const Bytes& whole = type == usb::DescriptorType::device ? identity.device_descriptor
                                                           : identity.configuration_descriptor;
  transfer.result.length = std::min(transfer.result.length, whole.size());
  std::copy_n(whole.begin(), transfer.result.length, transfer.data.begin());
}

usb::PacketResult UsbFace::next_packet(usb::PacketBuffer buffer) {
  if (overtaken_) {
    return overtaken_.release(buffer);
  }
  faults::Packet packet = make_packet(buffer, false);
  if (packet.late) {
    overtaken_.hold(packet);
    packet = make_packet(buffer, true);
  }
  return {packet.status, packet.length};
}

faults::Packet UsbFace::make_packet(usb::PacketBuffer buffer, bool overtaking) {
  if (!begin_turn()) {
    // What a host controller reports of a device that has gone. No stream time passes.
    return {.buffer = buffer, .status = usb::Status::protocol};
  }
  const usb::PacketResult made = chip_.packet(buffer);
  const faults::Packet::Kind kind = chip_.last_packet().kind;
  follow_frame(kind);
  if (stage_.cable().cut) {
    stage_.time_passed();
    follow_cable();
    return {.buffer = buffer, .status = usb::Status::protocol};
  }
  faults::Packet packet{.buffer = buffer,
                        .length = made.length,
                        .status = made.status,
                        .made = kind,
                        .kind = made.status == usb::Status::ok ? kind : faults::Packet::Kind::idle,
                        .index = frame_packets_ - 1,
                        .frame_size = chip_.last_packet().size,
                        .numbered = chip_.last_packet().numbered,
                        .transfer = tally_.stream_transfers,
                        .transfer_status = transfer_status_,
                        .overtaking = overtaking};
  packets_.pass(packet);
  transfer_status_ = packet.transfer_status;
  count_frame(kind, packet.kind == kind && transfer_status_ == usb::Status::ok);
  stage_.time_passed();
  follow_cable();
  return packet;
}

void UsbFace::follow_frame(faults::Packet::Kind kind) {
  if (kind == faults::Packet::Kind::sof) {
    frame_packets_ = 0;
    frame_delivered_ = false;
    stage_.frame_starts(chip_.last_packet().frame);
  }
  if (kind != faults::Packet::Kind::idle) {
    ++frame_packets_;
  }
}

void UsbFace::count_frame(faults::Packet::Kind made, bool delivered) {
  if (made != faults::Packet::Kind::idle && delivered) {
    frame_delivered_ = true;
  }
  if (made == faults::Packet::Kind::eof && frame_delivered_) {
    ++tally_.frames_sent;
  }
}

void UsbFace::break_stream() {
  overtaken_.discard();
  stream_breaks_.pass(faults::StreamBreak{});
}

}  // namespace ovcam::camera
