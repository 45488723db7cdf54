#include "host/uvc/capabilities.hpp"

#include <algorithm>
#include <optional>

#include "host/error.hpp"

namespace ovcam::host {
namespace {

bool is_streaming(std::uint8_t interface_class, std::uint8_t subclass) {
  return interface_class == uvc::video_class && uvc::Subclass{subclass} == uvc::Subclass::streaming;
}

}  // namespace

UvcCapabilities::UvcCapabilities(ByteView configuration) {
  for (const auto& alternate : usb::summarise_configuration(configuration).alternates) {
    if (is_streaming(alternate.interface_class, alternate.subclass) &&
        !alternate.endpoints.empty() &&
        (alternates.empty() || alternates.front().interface == alternate.interface)) {
      alternates.push_back(alternate);
    }
  }
  bool in_interface = false;
  const uvc::FormatTraits* format = nullptr;
  std::uint8_t format_index = 0;
  for (ByteView rest = configuration; rest.size() > 2 && rest[0] > 2 && rest[0] <= rest.size();
       rest = rest.subspan(rest[0])) {
    const ByteView one = rest.first(rest[0]);
    const auto field = [one](std::size_t offset, std::size_t length) {
      return offset + length <= one.size() ? little_endian(one.subspan(offset, length)) : 0;
    };
    if (usb::DescriptorType{one[1]} == usb::DescriptorType::interface) {
      in_interface = !alternates.empty() && one[2] == alternates.front().interface;
    }
    if (!in_interface || one[1] != uvc::class_interface) {
      continue;
    }
    if (const auto* found = std::ranges::find(uvc::formats, one[2], &uvc::FormatTraits::subtype);
        found != uvc::formats.end()) {
      const bool known =
          found->format == uvc::Format::mjpeg || !std::ranges::search(one, uvc::yuy2_guid).empty();
      format = known ? found : nullptr;
      format_index = field(3, 1);
    } else if (format != nullptr && one[2] == format->subtype + 1) {
      modes.push_back({format->format,
                       {static_cast<int>(field(5, 2)), static_cast<int>(field(7, 2))},
                       {.format_index = format_index,
                        .frame_index = static_cast<std::uint8_t>(field(3, 1)),
                        .frame_interval = static_cast<std::uint32_t>(field(21, 4))}});
    }
  }
  if (modes.empty()) {
    throw CameraError("the camera's descriptors offer no stream of YUYV or MJPEG");
  }
}

}  // namespace ovcam::host
