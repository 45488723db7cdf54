// Faults of single packets and transfers of the stream. On a bulk endpoint a packet is a payload.
#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "faults/fault.hpp"
#include "faults/groups.hpp"
#include "faults/statuses.hpp"
#include "faults/usb_traffic.hpp"

namespace ovcam::faults {
namespace {

using namespace std::chrono_literals;

class PacketFault : public Fault, public Tap<Packet> {
 public:
  using Fault::Fault;

 protected:
  [[nodiscard]] bool strikes(const Packet& packet) const {
    constexpr std::array<std::string_view, 4> kinds = {"idle", "sof", "data", "eof"};
    const bool chosen = only_ == "any" || only_ == kinds[static_cast<std::size_t>(packet.kind)] ||
                        (only_ == "frame" && packet.kind != Packet::Kind::idle);
    return chosen && strike();
  }

 private:
  std::string_view only_ = spec().value<std::string>("only");
};

struct DropPackets : PacketFault {
  using PacketFault::PacketFault;
  void tap(Packet& packet) override {
    if (strikes(packet)) {
      packet.empty();
    }
  }
};

struct PacketError : PacketFault {
  using PacketFault::PacketFault;
  void tap(Packet& packet) override {
    if (strikes(packet)) {
      packet.empty();
      packet.status = status_of(spec());
    }
  }
};

struct CorruptPackets : PacketFault {
  using PacketFault::PacketFault;
  void tap(Packet& packet) override {
    const auto offset = spec().get<std::int64_t>("offset");
    if (std::cmp_less_equal(packet.length, offset.value_or(0)) || !strikes(packet)) {
      return;
    }
    const ByteSpan room = packet.bytes().subspan(offset.value_or(0));
    const std::size_t count = std::min<std::size_t>(number("bytes"), room.size());
    const std::size_t first = offset ? 0 : random().below(room.size() - count + 1);
    for (std::uint8_t& byte : room.subspan(first, count)) {
      byte ^= 1 + random().below(0xff);
    }
  }
};

struct ShortPackets : PacketFault {
  using PacketFault::PacketFault;
  void tap(Packet& packet) override {
    const std::size_t length = spec().get<std::int64_t>("length").value_or(packet.length / 2);
    if (length < packet.length && strikes(packet)) {
      packet.length = length;
    }
  }
};

class DuplicatePackets : public PacketFault, public Tap<StreamBreak> {
 public:
  using PacketFault::PacketFault;
  void tap(Packet& packet) override {
    if (copy_) {
      copy_.replace(packet);
    } else if (packet.length > 0 && strikes(packet)) {
      copy_.hold(packet);
    }
  }
  void tap(StreamBreak& /*unused*/) override { copy_.discard(); }
  [[nodiscard]] bool unfinished() const override { return static_cast<bool>(copy_); }

 private:
  HeldPacket copy_;
};

class ReorderPackets : public PacketFault {
 public:
  using PacketFault::PacketFault;
  void tap(Packet& packet) override {
    if (!packet.overtaking && !packet.late && strikes(packet)) {
      packet.late = true;
    }
  }
};

class TransferError : public Fault, public Tap<Packet> {
 public:
  using Fault::Fault;
  // Decided at a packet, so that a short `for` inside one transfer still strikes it.
  void tap(Packet& packet) override {
    if (std::exchange(last_transfer_, packet.transfer) != packet.transfer &&
        packet.transfer_status == usb::Status::ok && strike()) {
      packet.transfer_status = status_of(spec());
    }
  }

 private:
  std::int64_t last_transfer_ = -1;
};

struct StreamStall : Fault, Tap<Packet> {
  using Fault::Fault;
  void tap(Packet& packet) override {
    if (strike()) {
      packet.blank();
    }
  }
};

struct StreamDelay : Fault, Tap<TransferEnd> {
  using Fault::Fault;
  void tap(TransferEnd& end) override {
    if (strike()) {
      const auto spread = std::chrono::round<std::chrono::microseconds>(
          (2 * random().fraction() - 1) * spec().value<Duration>("jitter"));
      end.delay += std::max<Duration>(spec().value<Duration>("delay") + spread, {});
    }
  }
};

template <class Kind>
FaultType packet_fault(std::string_view name, std::string_view summary,
                       std::vector<Parameter> parameters = {}, std::string_view unit = "packets") {
  if constexpr (std::derived_from<Kind, PacketFault>) {
    parameters.push_back(
        choice_parameter("only", {"any", "frame", "sof", "data", "eof"},
                         "The packets that it strikes; frame means all but the idle ones"));
  }
  return {.name = name,
          .seam = "packets",
          .unit = unit,
          .summary = summary,
          .needs = SeamKind::usb_device,
          .parameters = std::move(parameters),
          .make = make_fault<Kind>,
          .time_base = TimeBase::stream};
}

}  // namespace

std::vector<FaultType> packet_faults() {
  constexpr std::int64_t largest = usb::largest_packet(usb::Speed::high);
  return {
      packet_fault<DropPackets>("drop-packets", "The packet arrives empty, with no error"),
      with_error(packet_fault<PacketError>(
          "packet-error", "The packet arrives empty, with an error", {status_parameter()})),
      packet_fault<CorruptPackets>(
          "corrupt-packets", "A run of bytes in the packet is wrong, with no error",
          {integer_parameter("bytes", 1, largest, 16, "The length of the run"),
           integer_parameter("offset", 0, largest - 1, std::nullopt,
                             "Where the run starts; without it, the seed decides")}),
      packet_fault<ShortPackets>("short-packets", "The packet loses its end",
                                 {integer_parameter("length", 0, largest - 1, std::nullopt,
                                                    "The bytes that are left; without it, half")}),
      packet_fault<DuplicatePackets>("duplicate-packets",
                                     "The packet arrives again, in place of the next"),
      packet_fault<ReorderPackets>("reorder-packets", "The packet changes places with the next"),
      with_error(packet_fault<TransferError>("transfer-error",
                                             "The whole transfer fails, and its data is lost",
                                             {status_parameter()}, "transfers")),
      packet_fault<StreamStall>(
          "stream-stall",
          "The packet becomes an idle one, as between frames, and stream time runs on"),
      with(&FaultType::withholds_replies,
           packet_fault<StreamDelay>(
               "stream-delay",
               "The transfer completes late, with the same bytes, and later ones queue behind it",
               {duration_parameter("delay", 0ms, 60s, 100ms,
                                   "Wall time before it completes, on every clock"),
                duration_parameter("jitter", 0ms, 60s, 0ms,
                                   "The most by which the seed makes a delay longer or shorter")},
               "transfers")),
  };
}

}  // namespace ovcam::faults
