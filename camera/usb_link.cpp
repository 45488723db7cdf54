#include "camera/usb_link.hpp"

#include <algorithm>
#include <utility>

#include "protocol/usb/standard_requests.hpp"
#include "support/log.hpp"

namespace ovcam::camera {

using emulator::PacketKind;

UsbLink::UsbLink(emulator::UsbBridge& bridge, const LinkContext& camera)
    : bridge_(bridge),
      mutex_(camera.mutex),
      board_(camera.board),
      timeline_(camera.timeline),
      frames_(camera.frames) {
  timeline_.faults().add_seams(
      {&requests_, &replies_, &descriptor_reads_, &packets_, &transfer_ends_, &stream_breaks_});
  timeline_.faults().describe_target = std::bind_front(&UsbLink::describe_target, this);
}

void UsbLink::complete(CameraStatus& status) const {
  status.tally.frames_sent = frames_sent_;
  status.tally.stream_transfers = transfers_;
}

usb::Descriptors UsbLink::descriptors() {
  const std::scoped_lock lock(mutex_);
  return bridge_.descriptors();
}

usb::Descriptors UsbLink::announced_descriptors() {
  const std::scoped_lock lock(mutex_);
  timeline_.catch_up();
  usb::Descriptors announced = bridge_.descriptors();
  timeline_.preview(descriptor_reads_.pass({announced}));
  return announced;
}

bool UsbLink::plugged_in() {
  const std::scoped_lock lock(mutex_);
  timeline_.catch_up();
  return timeline_.cable().held_out == 0;
}

void UsbLink::attach(usb::HubPort port) {
  const std::scoped_lock lock(mutex_);
  unplug_ = port.unplug;
  has_missed_ = was_overtaken_ = false;
  bridge_.attach(std::move(port));
  timeline_.attached();
  follow_cable();
}

void UsbLink::detach() {
  const std::scoped_lock lock(mutex_);
  unplug_ = nullptr;
  transfer_status_ = usb::Status::ok;
  break_stream();
  bridge_.detach();
  timeline_.detached();
}

void UsbLink::signal(usb::BusSignal signal) {
  const std::scoped_lock lock(mutex_);
  bridge_.signal(signal);
  if (signal == usb::BusSignal::reset) {
    break_stream();
  }
  timeline_.signalled(signal);
}

void UsbLink::select(const usb::Selection& selection) {
  const std::scoped_lock lock(mutex_);
  bridge_.select(selection);
}

usb::ControlResult UsbLink::control(const usb::Setup& setup, ByteSpan data) {
  const std::scoped_lock lock(mutex_);
  if (!begin_turn()) {
    return {.status = usb::Status::protocol};
  }
  faults::ControlTransfer transfer{setup, bridge_.register_of(setup), data};
  request_ = &transfer;
  requests_.pass({transfer});
  if (!transfer.failed()) {
    serve(transfer);
  }
  request_ = nullptr;
  timeline_.request_served();
  follow_cable();
  return transfer.result;
}

bool UsbLink::packet_ready(std::uint8_t endpoint) {
  const std::scoped_lock lock(mutex_);
  return timeline_.cable().cut || bridge_.packet_ready(endpoint);
}

usb::PacketResult UsbLink::packet(std::uint8_t endpoint, ByteSpan buffer) {
  const std::scoped_lock lock(mutex_);
  if (!bridge_.carries_stream(endpoint)) {
    return timeline_.cable().cut ? usb::PacketResult{.status = usb::Status::protocol}
                                 : bridge_.packet(endpoint, buffer);
  }
  const std::optional<emulator::BulkLayout> layout = bridge_.bulk_layout();
  return layout ? bulk_packet(endpoint, *layout, buffer) : stream_packet(endpoint, buffer);
}

usb::PacketResult UsbLink::bulk_packet(std::uint8_t endpoint, const emulator::BulkLayout& layout,
                                       ByteSpan buffer) {
  if (bulk_.busy()) {
    return {.length = bulk_.send(buffer)};
  }
  const usb::PacketResult payload = stream_packet(endpoint, bulk_.room(layout));
  if (payload.nak) {
    return payload;
  }
  if (payload.status != usb::Status::ok || payload.length == 0) {
    return {.status = payload.status,
            .nak = payload.status == usb::Status::ok,
            .elapsed = layout.period};
  }
  bulk_.begin(payload.length);
  return {.length = bulk_.send(buffer), .elapsed = layout.period};
}

usb::PacketResult UsbLink::stream_packet(std::uint8_t endpoint, ByteSpan buffer) {
  const usb::PacketResult result = next_packet(endpoint, buffer);
  if (frames_ && transfer_status_ == usb::Status::ok) {
    frames_->take(bridge_.framing(), result.status, buffer.first(result.length));
  } else if (frames_) {
    frames_->take(bridge_.framing(), transfer_status_, {});
  }
  return result;
}

usb::TransferResult UsbLink::finish_transfer(std::uint8_t endpoint) {
  const std::scoped_lock lock(mutex_);
  if (!bridge_.carries_stream(endpoint)) {
    return {};
  }
  const emulator::Duration delay = transfer_ends_.pass({}).delay;
  ++transfers_;
  return {std::exchange(transfer_status_, usb::Status::ok), delay};
}

void UsbLink::miss_packet(std::uint8_t endpoint) {
  const std::scoped_lock lock(mutex_);
  late_packet_.discard();
  if (!begin_turn()) {
    return;
  }
  if (!std::exchange(has_missed_, true)) {
    timeline_.note_wall_time("the host was late for packets on the free clock");
  }
  bridge_.miss_packet(endpoint);
  const PacketKind kind = bridge_.last_packet().kind;
  follow_frame(kind);
  count_frame(kind, true);  // the loss is the host's own
  end_packet();
}

void UsbLink::overtaken(std::string_view cause) {
  const std::scoped_lock lock(mutex_);
  if (!std::exchange(was_overtaken_, true)) {
    log::warning(
        "{}: requests are overtaking the stream because {}; this run may not repeat exactly",
        board_.events.camera(), cause);
    timeline_.note_wall_time(fmt::format("a request overtook the stream because {}", cause));
  }
}

bool UsbLink::follow_cable() {
  if (timeline_.cable().cut && unplug_) {
    std::exchange(unplug_, nullptr)();
  }
  return !timeline_.cable().cut;
}

bool UsbLink::begin_turn() {
  if (!timeline_.cable().cut) {
    timeline_.begin_turn();
  }
  return follow_cable();
}

void UsbLink::end_packet() {
  ++packets_made_;
  timeline_.stream_time_passed(board_.clock.now());
  follow_cable();
}

void UsbLink::serve(faults::ControlTransfer& transfer) {
  const std::chrono::milliseconds delay = transfer.result.delay;
  transfer.result = bridge_.control(transfer.setup, transfer.data);
  transfer.result.delay += delay;
  if (!transfer.failed()) {
    patch_descriptor(transfer);
    replies_.pass({transfer});
  }
  const emulator::BridgeStatus status = bridge_.status();
  if (std::exchange(streams_, status.streams) != status.streams || !status.streaming) {
    break_stream();
  }
}

void UsbLink::patch_descriptor(faults::ControlTransfer& transfer) {
  const usb::Setup& setup = transfer.setup;
  const usb::DescriptorType type = setup.descriptor_type();
  if (!descriptor_reads_.connected() || !setup.is(usb::Request::get_descriptor) ||
      (type != usb::DescriptorType::device && type != usb::DescriptorType::configuration)) {
    return;
  }
  // The host may have asked for a part, but a patch needs the whole.
  usb::Descriptors patched = bridge_.descriptors();
  descriptor_reads_.pass({patched, type});
  const Bytes& whole = type == usb::DescriptorType::device ? patched.device : patched.configuration;
  transfer.result.length = std::min(transfer.result.length, whole.size());
  std::copy_n(whole.begin(), transfer.result.length, transfer.data.begin());
}

usb::PacketResult UsbLink::next_packet(std::uint8_t endpoint, ByteSpan buffer) {
  if (late_packet_) {
    return late_packet_.release(buffer);
  }
  faults::Packet packet = make_packet(endpoint, buffer, false);
  if (packet.late) {
    late_packet_.hold(packet);
    packet = make_packet(endpoint, buffer, true);
  }
  return {packet.status, packet.length, packet.nak};
}

faults::Packet UsbLink::make_packet(std::uint8_t endpoint, ByteSpan buffer, bool overtaking) {
  if (!begin_turn()) {
    // What a host controller reports of a device that has gone. No stream time passes.
    return {.buffer = buffer, .status = usb::Status::protocol};
  }
  const usb::PacketResult made = bridge_.packet(endpoint, buffer);
  if (made.nak) {
    return {.buffer = buffer, .nak = true};
  }
  const PacketKind kind = bridge_.last_packet().kind;
  follow_frame(kind);
  if (timeline_.cable().cut) {
    end_packet();
    return {.buffer = buffer, .status = usb::Status::protocol};
  }
  faults::Packet packet{.framing = &bridge_.framing(),
                        .buffer = buffer,
                        .length = made.length,
                        .status = made.status,
                        .made = kind,
                        .kind = made.status == usb::Status::ok ? kind : PacketKind::idle,
                        .index = frame_packets_ - 1,
                        .frame_size = bridge_.last_packet().size,
                        .number_length = bridge_.last_packet().number_length,
                        .transfer = transfers_,
                        .transfer_status = transfer_status_,
                        .overtaking = overtaking};
  packet_ = &packet;
  packet = packets_.pass(packet);
  packet_ = nullptr;
  transfer_status_ = packet.transfer_status;
  count_frame(kind, packet.kind == kind && transfer_status_ == usb::Status::ok);
  end_packet();
  return packet;
}

void UsbLink::follow_frame(PacketKind kind) {
  if (kind == PacketKind::sof) {
    frame_packets_ = 0;
    frame_delivered_ = false;
    timeline_.frame_starts(bridge_.last_packet().frame);
  }
  if (kind != PacketKind::idle) {
    ++frame_packets_;
  }
}

void UsbLink::count_frame(PacketKind made, bool delivered) {
  if (made != PacketKind::idle && delivered) {
    frame_delivered_ = true;
  }
  if (made == PacketKind::eof) {
    frames_sent_ += frame_delivered_ ? 1 : 0;
    timeline_.frame_ended(bridge_.last_packet().frame);
  }
}

void UsbLink::break_stream() {
  bulk_.discard();
  late_packet_.discard();
  stream_breaks_.pass(faults::StreamBreak{});
  if (frames_) {
    frames_->stop();
  }
}

void UsbLink::describe_target(ActiveFaults::Target& target) const {
  using emulator::Hex;
  if (request_ != nullptr) {
    const usb::Setup& setup = request_->setup;
    const emulator::Register* entry =
        request_->address ? bridge_.registers().map().find(*request_->address) : nullptr;
    const std::string_view access = setup.is_in() ? "read" : "write";
    target = {
        "request",
        {{"number", timeline_.requests() + 1},
         {"name",
          setup.type() == usb::RequestType::standard ? usb::standard_request_name(setup) : access},
         {"type", Hex{setup.request_type}},
         {"request", Hex{setup.request}},
         {"value", Hex{setup.value}},
         {"index", Hex{setup.index}}}};
    if (request_->address) {
      target.details.emplace_back("address", Hex{*request_->address});
      target.details.emplace_back("register", entry != nullptr ? entry->name : "unknown");
    }
  } else if (bridge_.status().streaming) {
    constexpr std::array<std::string_view, 4> parts = {"idle", "sof", "data", "eof"};
    target = {"packet", {{"number", packets_made_}, {"transfer", transfers_}}};
    if (packet_ != nullptr) {
      target.details.emplace_back("part", parts.at(static_cast<std::size_t>(packet_->made)));
    }
    if (packet_ != nullptr && packet_->made != PacketKind::idle) {
      target.details.emplace_back("frame", bridge_.last_packet().frame);
      target.details.emplace_back("index", packet_->index);
    }
  }
}

}  // namespace ovcam::camera
