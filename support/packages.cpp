#include "support/packages.hpp"

#include <algorithm>
#include <fstream>
#include <set>
#include <sstream>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace ovcam {
namespace {

struct PackagedFile {
  std::string_view file;
  std::string_view debian;
  std::string_view ubuntu = debian;
};

/// Those whose package is not called as they are.
constexpr PackagedFile packaged_files[] = {
    {"depmod", "kmod"},
    {"dpkg-deb", "dpkg"},
    {"gcov", "gcc"},
    {"libelf.h", "libelf-dev"},
    {"qemu-system-x86_64", "qemu-system-x86"},
    {"usbip", "usbip", "linux-tools-$(uname -r) linux-modules-extra-$(uname -r)"},
    {"v4l2convert.so", "libv4l-0"},
    {"xz", "xz-utils"},
};

}  // namespace

Distribution distribution_in(std::string_view os_release) {
  std::string names;
  std::istringstream lines{std::string(os_release)};
  for (std::string line; std::getline(lines, line);) {
    names += line.starts_with("ID=") || line.starts_with("ID_LIKE=") ? line : "";
  }
  return names.find("ubuntu") != std::string::npos   ? Distribution::ubuntu
         : names.find("debian") != std::string::npos ? Distribution::debian
                                                     : Distribution::other;
}

Distribution this_distribution() {
  std::ostringstream text;
  text << std::ifstream("/etc/os-release").rdbuf();
  return distribution_in(text.str());
}

std::string missing_text(const std::vector<std::string_view>& files, Distribution distribution) {
  std::set<std::string_view> packages;
  for (const std::string_view file : files) {
    const auto* row = std::ranges::find(packaged_files, file, &PackagedFile::file);
    packages.insert(row == std::end(packaged_files)        ? file
                    : distribution == Distribution::ubuntu ? row->ubuntu
                                                           : row->debian);
  }
  return fmt::format("cannot find {}; {} {}", fmt::join(files, ", "),
                     distribution == Distribution::other
                         ? "install this system's equivalent of Debian's"
                         : "to install: apt-get install",
                     fmt::join(packages, " "));
}

}  // namespace ovcam
