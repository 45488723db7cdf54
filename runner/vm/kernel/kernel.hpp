// The kernel that a guest boots.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace ovcam::vm {

struct Kernel {
  /// The decompressed kernel, in a tree of the cache.
  static constexpr std::string_view plain_image_name = "boot/ovcam-vmlinux";

  /// From the values of --kernel: none for the distribution's; "debug"; .deb files; or one unpacked
  /// package, build tree or image. Throws InputError.
  [[nodiscard]] static Kernel find(const std::vector<std::filesystem::path>& given);
  /// In a build tree or an unpacked package, which messages call `origin`.
  [[nodiscard]] static Kernel in_tree(const std::filesystem::path& tree, const std::string& origin);

  std::filesystem::path image;
  std::string release;
  /// Holds modules.order. Empty if none was found: then all must be built in.
  std::filesystem::path module_folder;

  /// By its configuration. Empty also if that is not beside it.
  [[nodiscard]] std::string value_of(std::string_view option) const;
  [[nodiscard]] bool has(std::string_view option) const { return value_of(option) == "y"; }
  /// The ELF file with its symbols, if it is in a build tree.
  [[nodiscard]] std::filesystem::path symbol_file() const;
};

}  // namespace ovcam::vm
