// Ways in which a serial camera's pictures come damaged.
#include <algorithm>
#include <array>
#include <chrono>

#include "emulator/board/serial_bridge.hpp"
#include "faults/fault.hpp"
#include "faults/groups.hpp"
#include "picture/color.hpp"

namespace ovcam::faults {
namespace {

using namespace std::chrono_literals;
using emulator::EncodedJpeg;
using emulator::SerialReply;
using emulator::SerialRequest;

class PackageFault : public Fault, public Tap<SerialReply> {
 public:
  using Fault::Fault;
  void tap(SerialReply& reply) override {
    if (reply.kind == SerialReply::Kind::package && reply.bytes.size() > overhead &&
        spec().get<std::int64_t>("package").value_or(reply.package) == reply.package && strike()) {
      damage(reply.bytes, reply.bytes.size() - overhead);
    }
  }

 protected:
  static constexpr std::size_t header = 4;
  static constexpr std::size_t overhead = serial::package_overhead;

  virtual void damage(Bytes& package, std::size_t payload) = 0;
};

struct ChecksumMismatch : PackageFault {
  using PackageFault::PackageFault;
  void damage(Bytes& package, std::size_t payload) override {
    const std::size_t place = header + random().below(payload);
    package[place] ^= 1 + random().below(0xff);
  }
};

struct ShortPackage : PackageFault {
  using PackageFault::PackageFault;
  void damage(Bytes& package, std::size_t payload) override {
    const std::size_t lost = std::min<std::size_t>(number("bytes"), payload);
    const auto first = package.begin() + header + random().below(payload - lost + 1);
    package.erase(first, first + lost);
  }
};

struct MissingEoi : Fault, Tap<EncodedJpeg> {
  using Fault::Fault;
  void tap(EncodedJpeg& jpeg) override {
    if (jpeg.bytes->size() >= 8 && strike()) {
      jpeg.bytes->resize(jpeg.bytes->size() - 4);
    }
  }
};

struct CorruptJpeg : Fault, Tap<EncodedJpeg> {
  using Fault::Fault;
  void tap(EncodedJpeg& jpeg) override {
    constexpr std::array<std::uint8_t, 2> start_of_scan = {0xff, 0xda};
    constexpr std::size_t scan_header = 14;
    Bytes& bytes = *jpeg.bytes;
    const std::size_t first =
        std::ranges::search(bytes, start_of_scan).begin() - bytes.begin() + scan_header;
    if (first + 2 >= bytes.size() || !strike()) {
      return;
    }
    for (std::int64_t left = number("bytes"); left > 0; --left) {
      const std::size_t place = first + random().below(bytes.size() - 2 - first);
      bytes[place] ^= 1 + random().below(0xff);
    }
  }
};

class BadExposure : public Fault, public Tap<SerialRequest>, public Tap<emulator::sensor::Output> {
 public:
  using Fault::Fault;

  void tap(SerialRequest& request) override {
    const serial::Command& command = request.command;
    const int skipped = command.id == serial::Id::snapshot ? command.p3 << 8 | command.p2 : 0;
    unsettled_ = request.camera.since_handshake + skipped * Duration(1s) / 30 <
                 spec().value<Duration>("settles");
  }
  void tap(emulator::sensor::Output& output) override {
    if (!unsettled_ || !strike()) {
      return;
    }
    // A quarter of the way from black, or from white.
    const int from = spec().value<std::string>("look") == "dark" ? 0 : 255;
    const auto squeeze = [](Plane& plane, int origin) {
      for (std::uint8_t& sample : plane.samples()) {
        sample = origin + (sample - origin) / 4;
      }
    };
    squeeze(output.picture->y, from);
    squeeze(output.picture->u, neutral_chroma);
    squeeze(output.picture->v, neutral_chroma);
  }

 private:
  bool unsettled_ = false;
};

template <class Kind>
FaultType serial_picture_fault(std::string_view name, std::string_view unit,
                               std::string_view summary,
                               const std::vector<Parameter>& parameters = {}) {
  constexpr bool of_jpeg = std::derived_from<Kind, Tap<EncodedJpeg>>;
  return {.name = name,
          .seam = "serial pictures",
          .unit = unit,
          .summary = summary,
          .needs = of_jpeg ? SeamKind::jpeg : SeamKind::serial_protocol,
          .parameters = parameters,
          .make = make_fault<Kind>};
}

}  // namespace

std::vector<FaultType> serial_picture_faults() {
  const Parameter package = integer_parameter("package", 0, 0xffff, std::nullopt,
                                              "The package, as it is requested; without it, any");
  return {
      serial_picture_fault<ChecksumMismatch>(
          "checksum-mismatch", "packages",
          "A data byte changes on the line, so the verify code does not fit", {package}),
      serial_picture_fault<ShortPackage>(
          "short-package", "packages",
          "Data bytes are lost, while the size field still counts them",
          {package, integer_parameter("bytes", 1, 506, 1, "How many")}),
      serial_picture_fault<MissingEoi>("missing-eoi", "pictures",
                                       "The JPEG ends 4 bytes early, and so without FF D9"),
      serial_picture_fault<CorruptJpeg>(
          "corrupt-jpeg", "pictures",
          "Bytes of the JPEG's scan change in the buffer, so every verify code fits",
          {integer_parameter("bytes", 1, 10'000, 16, "How many")}),
      serial_picture_fault<BadExposure>(
          "bad-exposure", "pictures",
          "A picture taken soon after the handshake is badly exposed. Frames that Snapshot skips "
          "count as time",
          {choice_parameter("look", {"dark", "washed-out"}, "Which way"),
           duration_parameter("settles", 1ms, 1h, 1500ms, "The wall time until it is right")}),
  };
}

}  // namespace ovcam::faults
