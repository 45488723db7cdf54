#include "runner/vm/kernel/kernel.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "runner/vm/kernel/cache.hpp"
#include "runner/vm/kernel/image.hpp"
#include "runner/vm/tools.hpp"
#include "support/error.hpp"

namespace ovcam::vm {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view image_in_build_tree = "arch/x86/boot/bzImage";

Kernel kernel_of_image(const fs::path& image) {
  Kernel kernel{fs::absolute(image).lexically_normal(), image_release(image)};
  const fs::path folder = kernel.image.parent_path();
  const fs::path installed = "lib/modules/" + kernel.release;
  for (const fs::path& place : {folder / "../../..", folder / ".." / installed,
                                folder / "../usr" / installed, folder, "/" / installed}) {
    std::error_code unreadable;
    if (fs::exists(place / "modules.order", unreadable)) {
      kernel.module_folder = fs::canonical(place);
      break;
    }
  }
  return kernel;
}

}  // namespace

Kernel Kernel::find(const std::vector<fs::path>& given) {
  if (given.empty()) {
    const fs::path tree = cached_distribution_kernel();
    return in_tree(tree, tree);
  }
  // A folder of that name, which an earlier ovcam took, still comes first.
  if (given == std::vector<fs::path>{"debug"} &&
      !fs::exists("debug" / fs::path(image_in_build_tree)) && !fs::exists("debug/boot") &&
      !fs::is_regular_file("debug")) {
    const fs::path tree = cached_debug_kernel();
    return in_tree(tree, tree);
  }
  if (std::ranges::all_of(given, [](const fs::path& path) { return path.extension() == ".deb"; })) {
    return in_tree(cached_packages(given), given.front());
  }
  if (given.size() > 1) {
    throw InputError("--kernel may be repeated only for the .deb files of one kernel");
  }
  const fs::path& path = given.front();
  return fs::is_directory(path) ? in_tree(path, path) : kernel_of_image(path);
}

Kernel Kernel::in_tree(const fs::path& tree, const std::string& origin) {
  if (fs::exists(tree / image_in_build_tree)) {
    return kernel_of_image(tree / image_in_build_tree);
  }
  std::vector<std::string> images;
  std::error_code no_boot_folder;
  for (const fs::path& file : fs::directory_iterator(tree / "boot", no_boot_folder)) {
    if (file.filename().string().starts_with("vmlinuz-")) {
      images.push_back(file);
    }
  }
  if (images.empty()) {
    throw InputError(
        fmt::format("{} has neither boot/vmlinuz-RELEASE nor {}; give a kernel's own package "
                    "(not a metapackage), or build it with `make bzImage modules`",
                    origin, image_in_build_tree));
  }
  if (images.size() > 1) {
    throw InputError(
        fmt::format("{} has several kernels; give one of {}", origin, fmt::join(images, ", ")));
  }
  Kernel kernel = kernel_of_image(images.front());
  if (fs::exists(tree / plain_image_name)) {
    kernel.image = fs::absolute(tree / plain_image_name);
  }
  return kernel;
}

bool Kernel::has(std::string_view option) const {
  return std::ranges::any_of(
      std::array{image.parent_path() / ("config-" + release), module_folder / ".config"},
      [option](const fs::path& file) {
        return file.is_absolute() && fs::exists(file) &&
               read_whole(file).find(fmt::format("\n{}=y", option)) != std::string::npos;
      });
}

fs::path Kernel::symbol_file() const {
  const fs::path file = module_folder / "vmlinux";
  return !module_folder.empty() && fs::exists(file) ? file : fs::path();
}

}  // namespace ovcam::vm
