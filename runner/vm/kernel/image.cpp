#include "runner/vm/kernel/image.hpp"

#include <fmt/format.h>

#include "runner/vm/tools.hpp"
#include "support/error.hpp"
#include "support/process.hpp"

namespace ovcam::vm {
namespace {

// Offsets in the setup header.
constexpr std::size_t setup_sects = 0x1f1;
constexpr std::size_t header_magic = 0x202;
constexpr std::size_t kernel_version = 0x20e;
constexpr std::size_t payload_offset = 0x248;
constexpr std::size_t payload_length = 0x24c;
constexpr std::size_t header_end = 0x250;
constexpr std::size_t sector = 512;

std::size_t header_field(std::string_view image, std::size_t offset, int bytes) {
  std::size_t value = 0;
  while (bytes-- > 0) {
    value = value << 8 | static_cast<unsigned char>(image[offset + bytes]);
  }
  return value;
}

std::size_t payload_start(std::string_view image) {
  return (header_field(image, setup_sects, 1) + 1) * sector +
         header_field(image, payload_offset, 4);
}

std::string read_kernel_image(const std::filesystem::path& path) {
  std::string image = read_whole(path);
  if (image.size() < header_end || image.compare(header_magic, 4, "HdrS") != 0 ||
      header_field(image, kernel_version, 2) + sector >= image.size()) {
    throw InputError(fmt::format(
        "{} is not an x86 kernel; give a vmlinuz or bzImage, a .deb, or a folder", path.string()));
  }
  if (payload_start(image) + header_field(image, payload_length, 4) > image.size()) {
    throw InputError(fmt::format("the kernel {} is cut short", path.string()));
  }
  return image;
}

}  // namespace

std::string image_release(const std::filesystem::path& image) {
  const std::string content = read_kernel_image(image);
  const std::string version = content.c_str() + header_field(content, kernel_version, 2) + sector;
  return version.substr(0, version.find(' '));
}

std::optional<std::string> decompress_image(const std::filesystem::path& image) {
  const std::string content = read_kernel_image(image);
  std::string_view payload = std::string_view(content).substr(
      payload_start(content), header_field(content, payload_length, 4));
  const auto program = decompressor_for(payload);
  if (!program || !find_program(*program)) {
    return std::nullopt;
  }
  // The kernel's build appends the plain size, which only gzip's format has a place for.
  if (*program != "gzip") {
    payload = payload.substr(0, payload.size() - 4);
  }
  return run_tool("decompress " + image.string(), {*program, "-dc"}, {}, payload);
}

std::optional<std::string> decompressor_for(std::string_view data) {
  constexpr std::pair<std::string_view, const char*> formats[] = {
      {"\375\067zXZ", "xz"}, {"\x28\xb5\x2f\xfd", "zstd"}, {"\x1f\x8b", "gzip"}};
  for (const auto& [magic, program] : formats) {
    if (data.starts_with(magic)) {
      return program;
    }
  }
  return std::nullopt;
}

}  // namespace ovcam::vm
