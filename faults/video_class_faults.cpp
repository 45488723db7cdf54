// Ways in which real UVC cameras misbehave. Linux's driver has a quirk or a check for most.
#include <algorithm>
#include <array>
#include <chrono>
#include <string>

#include "descriptors/webcam.hpp"
#include "emulator/uvc/seams.hpp"
#include "faults/fault.hpp"
#include "faults/groups.hpp"
#include "faults/usb_traffic.hpp"

namespace ovcam::faults {
namespace {

using namespace std::chrono_literals;
using emulator::uvc::OutgoingFrame;
using emulator::uvc::OutgoingHeader;
using emulator::uvc::ProbeAnswer;
using uvc::PayloadHeader;

/// It decides at a frame's first payload, and then changes every header of that frame.
class HeaderFault : public Fault, public Tap<OutgoingHeader>, public Tap<StreamBreak> {
 public:
  using Fault::Fault;
  void tap(OutgoingHeader& outgoing) override {
    striking_ = outgoing.starts_frame ? strike() : striking_;
    if (striking_) {
      damage(outgoing);
    }
    striking_ = striking_ && !outgoing.ends_frame;
  }
  void tap(StreamBreak& /*unused*/) override { striking_ = false; }
  [[nodiscard]] bool unfinished() const override { return striking_; }

 protected:
  virtual void damage(OutgoingHeader& outgoing) = 0;

 private:
  bool striking_ = false;
};

struct ErrorBit : HeaderFault {
  using HeaderFault::HeaderFault;
  void damage(OutgoingHeader& outgoing) override { outgoing.header.flags |= PayloadHeader::error; }
};

struct StuckFrameId : HeaderFault {
  using HeaderFault::HeaderFault;
  void damage(OutgoingHeader& outgoing) override {
    outgoing.header.flags =
        (outgoing.header.flags & ~PayloadHeader::frame_id) | outgoing.last_frame_id;
  }
};

struct NoEndOfFrame : HeaderFault {
  using HeaderFault::HeaderFault;
  void damage(OutgoingHeader& outgoing) override {
    outgoing.header.flags &= ~PayloadHeader::end_of_frame;
  }
};

class ClockJump : public HeaderFault {
 public:
  using HeaderFault::HeaderFault;
  void damage(OutgoingHeader& outgoing) override {
    const std::int64_t milliseconds =
        spec().value<Duration>("by") / 1ms * (spec().value<bool>("back") ? -1 : 1);
    const auto ticks =
        static_cast<std::uint32_t>(milliseconds * (descriptors::Webcam::clock_frequency / 1000));
    PayloadHeader& header = outgoing.header;
    header.presentation_time += moves("presentation") ? ticks : 0;
    header.source_clock += moves("source") ? ticks : 0;
    header.bus_frame = (header.bus_frame + (moves("bus-frame") ? milliseconds : 0)) & 0x7ff;
  }

 private:
  [[nodiscard]] bool moves(std::string_view clock) const {
    const auto& chosen = spec().value<std::string>("clock");
    return chosen == "all" || chosen == clock;
  }
};

struct BadHeaderLength : Fault, Tap<OutgoingHeader> {
  using Fault::Fault;
  void tap(OutgoingHeader& outgoing) override {
    if (strike()) {
      outgoing.header.length = number("length");
    }
  }
};

struct ShortFrame : Fault, Tap<OutgoingFrame> {
  using Fault::Fault;
  void tap(OutgoingFrame& frame) override {
    const auto length = std::ssize(frame.bytes);
    if (strike()) {
      frame.bytes.resize(length -
                         std::min(length, spec().get<std::int64_t>("bytes").value_or(length / 2)));
    }
  }
};

struct LongFrame : Fault, Tap<OutgoingFrame> {
  using Fault::Fault;
  void tap(OutgoingFrame& frame) override {
    if (strike()) {
      frame.bytes.resize(frame.bytes.size() + number("bytes"));
    }
  }
};

struct NoHuffmanTables : Fault, Tap<OutgoingFrame> {
  using Fault::Fault;
  void tap(OutgoingFrame& frame) override {
    if (frame.format != uvc::Format::mjpeg || !strike()) {
      return;
    }
    constexpr std::uint8_t huffman_table = 0xc4;
    constexpr std::uint8_t start_of_scan = 0xda;
    Bytes& bytes = frame.bytes;
    // After the start of the image, each segment is FF, a marker and a length.
    for (std::size_t at = 2; at + 4 <= bytes.size() && bytes[at + 1] != start_of_scan;) {
      const std::size_t end = std::min(bytes.size(), at + 2 + (bytes[at + 2] << 8 | bytes[at + 3]));
      if (bytes[at + 1] == huffman_table) {
        bytes.erase(bytes.begin() + at, bytes.begin() + end);
      } else {
        at = end;
      }
    }
  }
};

struct ProbeNonsense : Fault, Tap<ProbeAnswer> {
  using Fault::Fault;
  void tap(ProbeAnswer& answer) override {
    if (answer.stalls || !strike()) {
      return;
    }
    uvc::StreamParameters& given = answer.parameters;
    falsify("format", given.format_index);
    falsify("frame", given.frame_index);
    falsify("interval", given.frame_interval);
    falsify("frame-size", given.max_frame_size);
    falsify("payload-size", given.max_payload_size);
    falsify("clock", given.clock_frequency);
  }

  template <class Number>
  void falsify(std::string_view name, Number& value) {
    if (const auto& field = spec().value<std::string>("field"); field == "all" || field == name) {
      const auto wanted = spec().get<std::int64_t>("value");
      value = static_cast<Number>(wanted ? *wanted : random().below(UINT32_MAX));
    }
  }
};

struct ProbeRefused : Fault, Tap<ProbeAnswer> {
  using Fault::Fault;
  void tap(ProbeAnswer& answer) override {
    const bool chosen =
        spec().value<std::string>("request") == "get-def"
            ? answer.request == uvc::Request::get_def
            : answer.request == uvc::Request::get_min || answer.request == uvc::Request::get_max;
    answer.stalls = answer.stalls || (chosen && strike());
  }
};

struct InflatedBandwidth : Fault, Tap<ProbeAnswer> {
  using Fault::Fault;
  void tap(ProbeAnswer& answer) override {
    if (!answer.stalls && strike()) {
      answer.parameters.max_payload_size =
          spec().get<std::int64_t>("bytes").value_or(answer.largest_payload);
    }
  }
};

template <class Kind>
FaultType video_class_fault(std::string_view name, std::string_view unit, std::string_view summary,
                            const std::vector<Parameter>& parameters = {}) {
  return {.name = name,
          .seam = "video class",
          .unit = unit,
          .summary = summary,
          .needs = SeamKind::video_class,
          .parameters = parameters,
          .make = make_fault<Kind>,
          .time_base =
              std::derived_from<Kind, Tap<ProbeAnswer>> ? TimeBase::as_at_start : TimeBase::stream};
}

}  // namespace

std::vector<FaultType> video_class_faults() {
  constexpr std::int64_t most_bytes = 16 << 20;
  return {
      with_error(video_class_fault<ErrorBit>("error-bit", "frames",
                                             "Every payload of the frame has the error bit")),
      video_class_fault<StuckFrameId>("stuck-frame-id", "frames",
                                      "The frame ID bit does not toggle as the frame begins"),
      video_class_fault<NoEndOfFrame>("no-end-of-frame", "frames",
                                      "The frame's last payload lacks the end-of-frame bit"),
      video_class_fault<BadHeaderLength>(
          "bad-header-length", "payloads", "The header gives a wrong length for itself",
          {integer_parameter("length", 0, 255, 0, "The length that it gives, in place of 12")}),
      video_class_fault<ShortFrame>("short-frame", "frames",
                                    "The frame ends early, with a proper end-of-frame bit",
                                    {integer_parameter("bytes", 1, most_bytes, std::nullopt,
                                                       "How many it lacks; without it, half")}),
      video_class_fault<LongFrame>("long-frame", "frames", "Zeros follow the frame's last byte",
                                   {integer_parameter("bytes", 1, most_bytes, 4096, "How many")}),
      video_class_fault<NoHuffmanTables>("no-huffman-tables", "frames",
                                         "An MJPEG frame leaves out its Huffman tables, which are "
                                         "the standard ones, as many cameras do"),
      video_class_fault<ClockJump>(
          "clock-jump", "frames", "The times in the frame's headers are off",
          {choice_parameter("clock", {"all", "presentation", "source", "bus-frame"},
                            "Which of them"),
           duration_parameter("by", 1ms, 1h, 1s, "How far"),
           {.name = "back",
            .type = ParameterType::flag,
            .help = "They are early, and not late",
            .fallback = false}}),
      video_class_fault<ProbeNonsense>(
          "probe-nonsense", "answers", "A read of the probe control gives a wrong value",
          {choice_parameter(
               "field",
               {"all", "format", "frame", "interval", "frame-size", "payload-size", "clock"},
               "Which field"),
           integer_parameter("value", 0, UINT32_MAX, std::nullopt,
                             "The value, cut to the field's size; without it, the seed decides")}),
      with_error(video_class_fault<ProbeRefused>(
          "probe-refused", "answers", "The probe control stalls a request that it should take",
          {choice_parameter("request", {"get-def", "get-min-max"}, "Which")})),
      video_class_fault<InflatedBandwidth>(
          "inflated-bandwidth", "answers",
          "The probe asks for larger payloads than the camera sends",
          {integer_parameter(
              "bytes", 1, UINT32_MAX, std::nullopt,
              "The size that it asks for; without it, that of the largest alternate")}),
  };
}

}  // namespace ovcam::faults
