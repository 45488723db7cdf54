// Faults of the device as a whole.
#include <algorithm>
#include <string>
#include <utility>

#include <fmt/format.h>

#include "faults/fault.hpp"
#include "faults/groups.hpp"
#include "faults/usb_traffic.hpp"

namespace ovcam::faults {
namespace {

class Unplug : public Fault, public Tap<Turn> {
 public:
  using Fault::Fault;
  void start() override { pull(); }
  void tap(Turn& /*unused*/) override { pull(); }
  void stop() override {
    if (holding_) {
      --hardware().cable.held_out;
    }
  }

 private:
  void pull() {
    if (holding_ || !strike()) {
      return;
    }
    hardware().cable.cut = true;
    // A counted one is a loose contact, after which the camera is back at once.
    if (!spec().count) {
      holding_ = true;
      ++hardware().cable.held_out;
    }
  }

  bool holding_ = false;
};

/// The standard descriptors (USB 1.1, 9.6), in the order of the parameter's choices.
struct DescriptorKind {
  std::string_view name;
  usb::DescriptorType type;
  std::size_t length;
};
constexpr auto descriptor_kinds = std::to_array<DescriptorKind>({
    {"device", usb::DescriptorType::device, 18},
    {"configuration", usb::DescriptorType::configuration, 9},
    {"interface", usb::DescriptorType::interface, 9},
    {"endpoint", usb::DescriptorType::endpoint, 7},
});

const DescriptorKind& kind_of(const FaultSpec& spec) {
  const std::string_view name = spec.value<std::string>("descriptor");
  return *std::ranges::find(descriptor_kinds, name, &DescriptorKind::name);
}

bool is_of_an_alternate(const DescriptorKind& kind) {
  return kind.type == usb::DescriptorType::interface || kind.type == usb::DescriptorType::endpoint;
}

class PatchDescriptor : public Fault, public Tap<DescriptorRead> {
 public:
  using Fault::Fault;

  void tap(DescriptorRead& read) override {
    const bool of_device = kind_.type == usb::DescriptorType::device;
    if (read.requested &&
        ((read.requested == usb::DescriptorType::device) != of_device || !strike())) {
      return;
    }
    Bytes& bytes = of_device ? read.descriptors.device : read.descriptors.configuration;
    if (is_of_an_alternate(kind_)) {
      patch_alternates(bytes);
    } else {
      overwrite(bytes);
    }
  }

 private:
  // Offsets of fields.
  static constexpr std::size_t descriptor_type = 1;
  static constexpr std::size_t total_length = 2;
  static constexpr std::size_t alternate_setting = 3;
  static constexpr std::size_t endpoint_count = 4;

  void overwrite(ByteSpan descriptor) const {
    std::size_t offset = number("offset");
    for (const std::uint8_t byte : spec().value<Bytes>("value")) {
      if (offset < descriptor.size()) {
        descriptor[offset++] = byte;
      }
    }
  }

  /// An earlier patch may have broken the chain of lengths; the rest then stays as it is.
  void patch_alternates(Bytes& bytes) const {
    const auto alternate = spec().get<std::int64_t>("alternate");
    const bool remove = spec().value<bool>("remove");
    std::size_t interface = 0;
    bool chosen = false;
    for (std::size_t at = 0; at < bytes.size();) {
      const std::size_t length = bytes[at];
      if (length <= endpoint_count || length > bytes.size() - at) {
        break;
      }
      const auto type = static_cast<usb::DescriptorType>(bytes[at + descriptor_type]);
      if (type == usb::DescriptorType::interface) {
        interface = at;
        chosen = !alternate || *alternate == bytes[at + alternate_setting];
      }
      // An interface takes its endpoints with it.
      if (chosen && remove && at > 0 &&
          (type == kind_.type || type == usb::DescriptorType::endpoint)) {
        if (kind_.type == usb::DescriptorType::endpoint) {
          --bytes[interface + endpoint_count];
        }
        bytes.erase(bytes.begin() + at, bytes.begin() + at + length);
        bytes[total_length] = bytes.size() & 0xff;
        bytes[total_length + 1] = bytes.size() >> 8;
        continue;
      }
      if (chosen && !remove && type == kind_.type) {
        overwrite(ByteSpan(bytes).subspan(at, length));
      }
      at += length;
    }
  }

  const DescriptorKind& kind_ = kind_of(spec());
};

std::string check_patch(const FaultSpec& spec) {
  const DescriptorKind& kind = kind_of(spec);
  const bool remove = spec.value<bool>("remove");
  if (!is_of_an_alternate(kind) && (remove || spec.find("alternate") != nullptr)) {
    return fmt::format("'{}' needs 'descriptor: interface' or 'descriptor: endpoint'",
                       remove ? "remove" : "alternate");
  }
  if (remove) {
    const bool patches = spec.arguments.contains("offset") || spec.arguments.contains("value");
    return patches ? "a removed descriptor has no bytes to patch; leave out 'offset' and 'value'"
                   : "";
  }
  const std::size_t end = spec.value<std::int64_t>("offset") + spec.value<Bytes>("value").size();
  if (end > kind.length) {
    return fmt::format(
        "the patch reaches offset {}, but the {} descriptor has only 0 to {}; give "
        "a lower 'offset'",
        end - 1, kind.name, kind.length - 1);
  }
  return {};
}

}  // namespace

std::vector<FaultType> device_faults() {
  std::vector<std::string_view> kinds(descriptor_kinds.size());
  std::ranges::transform(descriptor_kinds, kinds.begin(), &DescriptorKind::name);
  return {
      {.name = "unplug",
       .seam = "device",
       .unit = "connections",
       .summary = "The connection closes, and the camera is gone until the fault ends; with "
                  "`count` it is back at once. On a serial camera it is the adapter that goes",
       .needs = SeamKind::cable,
       .make = make_fault<Unplug>,
       .time_base = TimeBase::wall},
      {.name = "patch-descriptor",
       .seam = "device",
       .unit = "transfers",
       .summary = "A descriptor has other bytes or is missing, in the import record too",
       .needs = SeamKind::usb_device,
       .parameters = {choice_parameter("descriptor", kinds, "The descriptor to change"),
                      integer_parameter("alternate", 0, 7, std::nullopt,
                                        "The alternate whose interface or endpoint changes; "
                                        "without it, all"),
                      integer_parameter("offset", 0, 17, 12,
                                        "The first byte to change, within the descriptor"),
                      {.name = "value",
                       .type = ParameterType::bytes,
                       .help = "The new bytes",
                       .fallback = Bytes{0x99},
                       .lowest = 1,
                       .highest = 18},
                      {.name = "remove",
                       .type = ParameterType::flag,
                       .help = "Leaves the interface or endpoint out, and corrects the counts",
                       .fallback = false}},
       .make = make_fault<PatchDescriptor>,
       .check = check_patch},
  };
}

}  // namespace ovcam::faults
