// Faults of a frame's shape on the wire: its SOF, its EOF and its length.
#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "faults/fault.hpp"
#include "faults/groups.hpp"
#include "faults/usb_traffic.hpp"

namespace ovcam::faults {
namespace {

constexpr int pixels_per_block = 8;

class DropFrames : public Fault, public Tap<Packet> {
 public:
  using Fault::Fault;
  void tap(Packet& packet) override {
    if (packet.kind == Packet::Kind::sof) {
      dropping_ = strike();
    }
    if (dropping_) {
      dropping_ = packet.made != Packet::Kind::eof;
      packet.blank();
    }
  }
  [[nodiscard]] bool unfinished() const override { return dropping_; }

 private:
  bool dropping_ = false;
};

template <Packet::Kind marker>
struct DropMarker : Fault, Tap<Packet> {
  using Fault::Fault;
  void tap(Packet& packet) override {
    if (packet.kind == marker && strike()) {
      packet.empty();
    }
  }
};

class FalseSof : public Fault, public Tap<Packet> {
 public:
  using Fault::Fault;
  void tap(Packet& packet) override {
    const std::size_t marker_length = packet.framing->sof_marker_length();
    if (packet.length < marker_length) {
      return;
    }
    if (packet.kind == Packet::Kind::sof) {
      marker_.assign(packet.buffer.begin(), packet.buffer.begin() + marker_length);
    } else if (packet.kind == Packet::Kind::data && packet.index == place_ && !marker_.empty() &&
               strike()) {
      packet.framing->forge_sof(packet.bytes(), marker_);
    }
  }

 private:
  std::int64_t place_ = number("packet");
  Bytes marker_;
};

struct WrongSize : Fault, Tap<Packet> {
  using Fault::Fault;
  void tap(Packet& packet) override {
    if (packet.kind == Packet::Kind::eof && strike()) {
      packet.framing->misstate_size(packet.buffer, spec().get<std::int64_t>("width"),
                                    spec().get<std::int64_t>("height"));
    }
  }
};

std::string check_size(const FaultSpec& spec) {
  for (const std::string_view side : {"width", "height"}) {
    if (const auto pixels = spec.get<std::int64_t>(side).value_or(0); pixels % pixels_per_block) {
      return fmt::format("an EOF counts in blocks, so the {} must be a multiple of {}, such as {}",
                         side, pixels_per_block, pixels - pixels % pixels_per_block);
    }
  }
  return {};
}

/// Holds the EOF back behind packets of noise. The frames whose time that takes are lost.
class OversizedFrame : public Fault, public Tap<Packet>, public Tap<StreamBreak> {
 public:
  using Fault::Fault;

  void tap(Packet& packet) override {
    if (skipping_ && !eof_ && packet.made == Packet::Kind::sof) {
      skipping_ = false;
    }
    if (!skipping_ && packet.kind == Packet::Kind::eof && packet.length > 0 && strike()) {
      begin(packet);
    }
    if (eof_) {
      prolong(packet);
    } else if (skipping_) {
      packet.blank();
    }
  }
  void tap(StreamBreak& /*unused*/) override {
    eof_.discard();
    skipping_ = false;
  }
  [[nodiscard]] bool unfinished() const override { return skipping_; }

 private:
  void begin(const Packet& eof) {
    // More than the buffers of known drivers hold, at every size.
    constexpr std::int64_t bytes_per_pixel = 4;
    const std::int64_t whole = bytes_per_pixel * eof.frame_size.width * eof.frame_size.height;
    eof_.hold(eof);
    number_length_ = eof.number_length;
    data_length_ = eof.framing->data_length(eof.bytes());
    packets_added_ = 0;
    missing_ = spec().get<std::int64_t>("extra").value_or(
        std::max<std::int64_t>(1, whole - eof.index * payload()));
    skipping_ = true;
  }

  void prolong(Packet& packet) {
    if (missing_ > 0) {
      missing_ -= payload();
      packet.length = data_length_;
      packet.lose();
      packet.framing->fill_with_noise(packet.bytes(), eof_.bytes(), random());
    } else {
      eof_.replace(packet);
    }
    if (number_length_ > 0) {
      packet.framing->renumber(packet.bytes(), eof_.bytes(), packets_added_++);
    }
  }

  [[nodiscard]] std::int64_t payload() const {
    return std::max<std::int64_t>(1, data_length_ - number_length_);
  }

  HeldPacket eof_;
  bool skipping_ = false;
  std::int64_t missing_ = 0;
  std::size_t number_length_ = 0;
  std::size_t data_length_ = 0;
  std::int64_t packets_added_ = 0;
};

template <class Kind>
FaultType frame_fault(std::string_view name, std::string_view summary,
                      const std::vector<Parameter>& parameters = {},
                      decltype(FaultType::check) check = nullptr) {
  return {.name = name,
          .seam = "frames",
          .unit = "frames",
          .summary = summary,
          .needs = std::same_as<Kind, WrongSize> ? SeamKind::size_marker : SeamKind::frame_markers,
          .parameters = parameters,
          .make = make_fault<Kind>,
          .time_base = TimeBase::stream,
          .check = check};
}

}  // namespace

std::vector<FaultType> frame_faults() {
  constexpr int longest_side = 256 * pixels_per_block;
  return {
      frame_fault<DropFrames>("drop-frames",
                              "The frame's packets become idle ones, as between frames"),
      frame_fault<DropMarker<Packet::Kind::sof>>("drop-sof",
                                                 "The frame's first packet arrives empty"),
      frame_fault<DropMarker<Packet::Kind::eof>>("drop-eof",
                                                 "The frame's last packet arrives empty"),
      frame_fault<FalseSof>(
          "false-sof", "A data packet begins with the marker of a SOF",
          {integer_parameter("packet", 1, 100'000, 1, "Which packet after the true SOF")}),
      frame_fault<WrongSize>("wrong-size",
                             "The EOF gives a wrong size: 8 less each way, unless one is given",
                             {integer_parameter("width", pixels_per_block, longest_side,
                                                std::nullopt, "The width, a multiple of 8"),
                              integer_parameter("height", pixels_per_block, longest_side,
                                                std::nullopt, "The height, a multiple of 8")},
                             check_size),
      frame_fault<OversizedFrame>(
          "oversized-frame",
          "Packets of noise come before the EOF, in place of the frames that were due",
          {integer_parameter("extra", 1, 100'000'000, std::nullopt,
                             "Bytes added, rounded up to packets; without it, the frame grows to "
                             "4 bytes a pixel")}),
  };
}

}  // namespace ovcam::faults
