// Kernel packages, unpacked once into the user's cache. Runs that race wait for one another.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace ovcam::vm {

/// Throws InputError if the user has none. It may not exist yet.
[[nodiscard]] std::filesystem::path cache_folder();

// Each returns the root of an unpacked tree, and throws InputError or Interrupted.

/// The distribution's kernel. With `refresh`, the newest, even if the cache holds one.
[[nodiscard]] std::filesystem::path cached_distribution_kernel(bool refresh = false);

/// The build tree of a small kernel with guest.config and debug.config, from the distribution's
/// source. With `refresh`, it is built anew from the newest.
[[nodiscard]] std::filesystem::path cached_debug_kernel(bool refresh = false);

/// The .deb files of one kernel.
[[nodiscard]] std::filesystem::path cached_packages(
    const std::vector<std::filesystem::path>& packages);

/// The distribution's headers for `release`, as the folder to give to `make -C`.
[[nodiscard]] std::filesystem::path cached_headers(const std::string& release);

}  // namespace ovcam::vm
