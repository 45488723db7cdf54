#include "scenario/folder.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/error.hpp"
#include "support/log.hpp"
#include "support/text.hpp"

namespace ovcam::scenario {
namespace {

void tell_left_out(const std::filesystem::path& folder, std::vector<std::string> names) {
  if (!names.empty()) {
    std::ranges::sort(names);
    log::warning("{}: only .yaml and .yml files are read; name these to have them read too: {}",
                 folder.string(), fmt::join(names, ", "));
  }
}

}  // namespace

std::vector<std::filesystem::path> scenario_files(const std::filesystem::path& given) {
  std::error_code error;
  if (!std::filesystem::is_directory(given, error)) {
    return {given};
  }
  std::vector<std::filesystem::path> files;
  std::vector<std::string> left_out;
  for (const std::filesystem::path& file : std::filesystem::directory_iterator(given, error)) {
    const std::string name = file.filename();
    const std::string extension = lower_case(file.extension().native());
    if (std::error_code dangling; std::filesystem::is_directory(file, dangling)) {
      if (!name.starts_with('.')) {
        left_out.push_back(name + '/');
      }
    } else if (extension == ".yaml" || extension == ".yml") {
      files.push_back(file);
    } else if (extension == ".json") {
      left_out.push_back(name);
    }
  }
  if (error) {
    throw InputError(
        fmt::format("{}: cannot read the folder: {}", printable(given.string()), error.message()));
  }
  tell_left_out(given, std::move(left_out));
  if (files.empty()) {
    throw InputError(
        fmt::format("{}: the folder has no .yaml file to read", printable(given.string())));
  }
  std::ranges::sort(files);
  return files;
}

}  // namespace ovcam::scenario
