#include "host/frame_stream.hpp"

#include "host/markers.hpp"
#include "host/register_io.hpp"
#include "support/log.hpp"

namespace ovcam::host {
namespace {

constexpr int transfers_in_flight = 3;
constexpr std::uint32_t packets_per_transfer = 32;

}  // namespace

FrameStream::FrameStream(Client& client, std::size_t packet_size, const FrameFormat& format)
    : client_(client), packet_size_(packet_size), format_(format), assembler_(packet_size) {
  for (int count = 0; count < transfers_in_flight; ++count) {
    client_.submit_stream(endpoint, packets_per_transfer, packet_size_);
  }
}

bool FrameStream::poll(Picture& picture) {
  while (!frames_.empty()) {
    const bool good = decode(frames_.front(), picture);
    frames_.pop_front();
    if (good) {
      since_frame_ = {};
      return true;
    }
  }
  if (since_frame_.packets >= patience) {
    throw CameraError(
        fmt::format("no frame in {} s of stream time: {}", patience / 1000, why_no_frame()));
  }
  read_transfer();
  client_.submit_stream(endpoint, packets_per_transfer, packet_size_);
  return false;
}

void FrameStream::read_transfer() {
  const Client::Completion transfer = client_.next_stream();
  ByteView rest = transfer.data;
  for (const usb::IsoPacket& packet : transfer.packets) {
    const ByteView data = rest.first(packet.actual_length);
    rest = rest.subspan(data.size());
    const usb::Status status = transfer.status == usb::Status::ok ? packet.status : transfer.status;
    ++since_frame_.packets;
    if (status != usb::Status::ok) {
      ++since_frame_.failed;
      since_frame_.last_failure = status;
    } else if (!data.empty() && !marker::all_zero(data.first(data.size() - 1))) {
      ++since_frame_.with_data;
    }
    const Assembler::Outcome outcome = assembler_.take(data, status);
    if (!outcome.loss.empty()) {
      drop(outcome.loss);
    }
    if (!outcome.frame.empty()) {
      frames_.emplace_back(outcome.frame.begin(), outcome.frame.end());
    }
  }
}

bool FrameStream::decode(ByteView frame, Picture& picture) {
  const Size size = frame_format(frame).value_or(FrameFormat{}).size;
  if (size != format_.size) {
    drop(fmt::format("its EOF gave the size {}x{}", size.width, size.height));
    return false;
  }
  const Damage damage = decode_frame(frame, format_, picture);
  if (damage != Damage::none) {
    drop(describe(damage));
  }
  return damage == Damage::none;
}

void FrameStream::drop(std::string_view why) {
  ++losses_.count;
  ++since_frame_.frames;
  losses_.last_reason = why;
  log::debug("dropped a frame: {}", why);
}

std::string FrameStream::why_no_frame() const {
  if (since_frame_.failed > since_frame_.packets / 2) {
    return fmt::format("{} packets failed, the last because of this: {}", since_frame_.failed,
                       describe(since_frame_.last_failure));
  }
  if (since_frame_.frames > 1) {
    return fmt::format("{} bad frames were dropped, the last because {}", since_frame_.frames,
                       losses_.last_reason);
  }
  return since_frame_.with_data > since_frame_.packets / 10
             ? "the packets hold data, but no SOF and EOF enclose it"
             : "the packets hold no picture, as when the sensor has stopped or the bridge has lost "
               "its settings";
}

}  // namespace ovcam::host
