#include "runner/vm/agent/video_node.hpp"

#include <cctype>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runner/vm/agent/system.hpp"
#include "runner/vm/reports/fields.hpp"

namespace ovcam::vm::agent {
namespace {

/// One of a USB device's strings, or else its number, as a part of a file's name.
std::string name_part(const std::filesystem::path& device, const char* string,
                      const char* number = nullptr) {
  constexpr std::size_t longest = 63;
  std::string text = read_text(device / string);
  if (text.empty() && number != nullptr) {
    text = read_text(device / number);
  }
  std::string part = fmt::to_string(fmt::join(fields_of(text_before(text, "\n")), "_"));
  for (char& letter : part) {
    const auto byte = static_cast<unsigned char>(letter);
    const bool is_kept =
        byte >= 0x80 || std::isalnum(byte) != 0 || has_text("#+-.:=@", {&letter, 1});
    letter = is_kept ? letter : '_';
  }
  return part.substr(0, longest);
}

/// Such as "usb-ovcam_ovcam_webcam_1-1".
std::string id_of(const std::filesystem::path& device) {
  const std::string serial = name_part(device, "serial");
  return fmt::format("usb-{}_{}{}{}", name_part(device, "manufacturer", "idVendor"),
                     name_part(device, "product", "idProduct"), serial.empty() ? "" : "_", serial);
}

/// Such as "platform-vhci_hcd.0-usb-0:1:1.0", for the folder of an interface or a device.
std::string path_of(const std::filesystem::path& owner) {
  std::filesystem::path hub = owner;
  while (hub.has_relative_path() && !hub.filename().string().starts_with("usb")) {
    hub = hub.parent_path();
  }
  const std::filesystem::path controller = hub.parent_path();
  std::error_code gone;
  return fmt::format(
      "{}-{}-usb-0:{}",
      std::filesystem::read_symlink(controller / "subsystem", gone).filename().string(),
      controller.filename().string(), text_after(owner.filename().string(), "-"));
}

}  // namespace

VideoNode describe_video_node(const std::string& name) {
  const std::filesystem::path folder = std::filesystem::path(video_class) / name;
  const std::string index_text = read_text(folder / "index");
  const std::uint64_t index = number_in(index_text);
  VideoNode node{.captures = !index_text.empty() && index == 0};
  std::error_code none;
  const std::filesystem::path owner = std::filesystem::canonical(folder / "device", none);
  const std::filesystem::path device = is_present(owner / "idVendor") ? owner : owner.parent_path();
  if (!none && is_present(device / "idVendor")) {
    node.usb_device = device.filename();
    node.links = {fmt::format("/dev/v4l/by-id/{}-video-index{}", id_of(device), index),
                  fmt::format("/dev/v4l/by-path/{}-video-index{}", path_of(owner), index)};
  }
  return node;
}

}  // namespace ovcam::vm::agent
