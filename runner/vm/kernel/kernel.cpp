#include "runner/vm/kernel/kernel.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runner/vm/kernel/cache.hpp"
#include "runner/vm/kernel/image.hpp"
#include "runner/vm/reports/fields.hpp"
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

/// A package has its image in boot/, or else beside its modules.
std::vector<std::string> images_in(const fs::path& tree) {
  std::vector<std::string> images;
  std::error_code no_such_folder;
  for (const fs::path& file : fs::directory_iterator(tree / "boot", no_such_folder)) {
    if (file.filename().string().starts_with("vmlinuz-") && fs::exists(file)) {
      images.push_back(file);
    }
  }
  if (images.empty()) {
    for (const fs::path& folder :
         fs::directory_iterator(tree / "usr/lib/modules", no_such_folder)) {
      if (fs::exists(folder / "vmlinuz")) {
        images.push_back(folder / "vmlinuz");
      }
    }
  }
  return images;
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
  const std::vector<std::string> images = images_in(tree);
  if (images.empty()) {
    throw InputError(
        fmt::format("{} has neither boot/vmlinuz-RELEASE nor {}. Give every package of the kernel "
                    "itself, such as "
                    "linux-binary, linux-base and linux-modules, and not a metapackage; or build "
                    "the tree with `make bzImage modules`",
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

std::string Kernel::value_of(std::string_view option) const {
  for (const fs::path& file : {image.parent_path() / ("config-" + release),
                               module_folder / ".config", module_folder / "config"}) {
    if (file.is_absolute() && fs::is_regular_file(file)) {
      return std::string(
          text_before(text_after(read_whole(file), fmt::format("\n{}=", option)), "\n"));
    }
  }
  return {};
}

fs::path Kernel::symbol_file() const {
  const fs::path file = module_folder / "vmlinux";
  return !module_folder.empty() && fs::exists(file) ? file : fs::path();
}

}  // namespace ovcam::vm
