// Faults of the serial line itself, which know nothing of the protocol on it.
#include <chrono>
#include <string>
#include <utility>

#include "emulator/board/serial_bridge.hpp"
#include "faults/fault.hpp"
#include "faults/groups.hpp"

namespace ovcam::faults {
namespace {

using namespace std::chrono_literals;
using emulator::LineBytes;
using emulator::SerialReply;

class ByteFault : public Fault, public Tap<LineBytes> {
 public:
  using Fault::Fault;
  void tap(LineBytes& line) override {
    const bool on_its_way = direction_ == "both" || (direction_ == "to-host") == line.to_host;
    if (!on_its_way || (only_pictures_ && !line.of_picture)) {
      return;
    }
    Bytes arriving;
    for (const std::uint8_t byte : line.bytes) {
      if (--to_skip_ < 0 && strike()) {
        damage(byte, arriving);
      } else {
        arriving.push_back(byte);
      }
    }
    line.bytes = std::move(arriving);
  }

 protected:
  /// Appends what arrives in place of the byte.
  virtual void damage(std::uint8_t byte, Bytes& arriving) = 0;

 private:
  std::string direction_ = spec().value<std::string>("direction");
  bool only_pictures_ = spec().value<std::string>("only") == "pictures";
  std::int64_t to_skip_ = number("skip");
};

struct CorruptBytes : ByteFault {
  using ByteFault::ByteFault;
  void damage(std::uint8_t byte, Bytes& arriving) override {
    const auto mask = spec().get<std::int64_t>("mask");
    arriving.push_back(byte ^ (mask ? *mask : 1 + random().below(0xff)));
  }
};

struct DropBytes : ByteFault {
  using ByteFault::ByteFault;
  void damage(std::uint8_t /*byte*/, Bytes& /*arriving*/) override {}
};

struct InsertBytes : ByteFault {
  using ByteFault::ByteFault;
  void damage(std::uint8_t byte, Bytes& arriving) override {
    if (const auto value = spec().get<Bytes>("value")) {
      arriving.insert(arriving.end(), value->begin(), value->end());
    } else {
      arriving.push_back(random().below(0x100));
    }
    arriving.push_back(byte);
  }
};

struct LateReply : Fault, Tap<SerialReply> {
  using Fault::Fault;
  void tap(SerialReply& reply) override {
    if ((spec().value<std::string>("only") == "any" || reply.of_picture()) && strike()) {
      reply.delay += spec().value<Duration>("delay");
    }
  }
};

Parameter traffic_parameter() {
  return choice_parameter("only", {"any", "pictures"},
                          "The traffic that it strikes; pictures are packages and raw pictures");
}

std::string check_direction(const FaultSpec& spec) {
  const bool impossible = spec.value<std::string>("only") == "pictures" &&
                          spec.value<std::string>("direction") == "to-camera";
  return impossible ? "no picture goes to the camera; leave out 'only' or 'direction'" : "";
}

template <class Kind>
FaultType byte_fault(std::string_view name, std::string_view summary,
                     std::vector<Parameter> parameters = {}) {
  parameters.insert(
      parameters.end(),
      {choice_parameter("direction", {"to-host", "to-camera", "both"},
                        "The direction of the bytes that it strikes"),
       traffic_parameter(),
       integer_parameter("skip", 0, 1'000'000'000, 0, "How many of those bytes it spares first")});
  return {.name = name,
          .seam = "serial line",
          .unit = "bytes",
          .summary = summary,
          .needs = SeamKind::serial_line,
          .parameters = std::move(parameters),
          .make = make_fault<Kind>,
          .default_count = 1,
          .check = check_direction};
}

}  // namespace

std::vector<FaultType> serial_line_faults() {
  return {
      byte_fault<CorruptBytes>(
          "corrupt-bytes", "A byte changes on the line",
          {integer_parameter("mask", 1, 255, std::nullopt,
                             "The bits that flip; without it, the seed decides")}),
      byte_fault<DropBytes>("drop-bytes", "A byte is lost on the line"),
      byte_fault<InsertBytes>("insert-bytes", "Noise arrives ahead of a byte",
                              {{.name = "value",
                                .type = ParameterType::bytes,
                                .help = "The noise; without it, one byte that the seed decides",
                                .lowest = 1,
                                .highest = 64}}),
      {.name = "late-reply",
       .seam = "serial line",
       .unit = "replies",
       .summary = "A reply leaves late, and later ones queue behind it",
       .needs = SeamKind::serial_line,
       .parameters = {duration_parameter("delay", 1ms, 60s, 500ms,
                                         "Wall time before the reply, on every clock"),
                      traffic_parameter()},
       .make = make_fault<LateReply>},
  };
}

}  // namespace ovcam::faults
