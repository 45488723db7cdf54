#include "scenario/folder.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "support/error.hpp"
#include "support/text.hpp"

namespace ovcam::scenario {

std::vector<std::filesystem::path> scenario_files(const std::filesystem::path& given) {
  std::error_code unreadable;
  if (!std::filesystem::is_directory(given, unreadable)) {
    return {given};
  }
  std::vector<std::filesystem::path> files;
  for (const std::filesystem::path& file : std::filesystem::directory_iterator(given, unreadable)) {
    const std::string extension = lower_case(file.extension().native());
    if (extension == ".yaml" || extension == ".yml") {
      files.push_back(file);
    }
  }
  if (files.empty()) {
    throw InputError(
        fmt::format("{}: the folder has no .yaml file to read", printable(given.string())));
  }
  std::ranges::sort(files);
  return files;
}

}  // namespace ovcam::scenario
