// Kernel packages, unpacked once into the user's cache. Runs that race wait for one another.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace ovcam::vm {

// Each returns the root of an unpacked tree, and throws InputError or Interrupted.

/// The distribution's kernel. With `refresh`, the newest, even if the cache holds one.
[[nodiscard]] std::filesystem::path cached_distribution_kernel(bool refresh = false);

/// The .deb files of one kernel.
[[nodiscard]] std::filesystem::path cached_packages(
    const std::vector<std::filesystem::path>& packages);

/// The distribution's headers for `release`, as the folder to give to `make -C`.
[[nodiscard]] std::filesystem::path cached_headers(const std::string& release);

}  // namespace ovcam::vm
