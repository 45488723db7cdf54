// An x86 kernel image (bzImage, vmlinuz), as the kernel's boot protocol lays it out.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace ovcam::vm {

/// What `uname -r` will say. Throws InputError if the file is no such image.
[[nodiscard]] std::string image_release(const std::filesystem::path& image);

/// The ELF file inside, or nothing if there is no program here that decompresses it.
[[nodiscard]] std::optional<std::string> decompress_image(const std::filesystem::path& image);

/// The program that decompresses `data`, or nothing if it is not compressed in a known way.
[[nodiscard]] std::optional<std::string> decompressor_for(std::string_view data);

}  // namespace ovcam::vm
