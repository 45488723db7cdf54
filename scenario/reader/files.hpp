// Finds the files that a scenario names, and names them again for the writer.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "scenario/reader/reader.hpp"
#include "scenario/reader/words.hpp"

namespace ovcam::scenario::reader {

class FileFinder {
 public:
  explicit FileFinder(const FileAccess& access);

  /// The absolute path of an existing file or folder, or else an InputError. `other_words` are
  /// what the user may have meant in place of a file.
  [[nodiscard]] std::filesystem::path find(std::string_view written, Words other_words) const;

 private:
  /// The path with its links followed, if it exists and is within bounds all the way.
  [[nodiscard]] std::optional<std::filesystem::path> allowed(
      const std::filesystem::path& path) const;
  [[nodiscard]] bool within_bounds(const std::filesystem::path& path) const;
  void check_contents(const std::filesystem::path& folder, std::string_view written) const;

  std::filesystem::path base_;
  /// Each allowed folder, both as given and with its links followed.
  std::optional<std::vector<std::filesystem::path>> bounds_;
};

/// The folder that the paths in `scenario_file` start from. For a pipe it is the current one.
[[nodiscard]] std::filesystem::path base_folder(const std::filesystem::path& scenario_file);

/// A path from FileFinder::find(): relative if it was found from `base`, and else absolute.
[[nodiscard]] std::string path_text(const std::filesystem::path& path,
                                    const std::optional<std::filesystem::path>& base);

}  // namespace ovcam::scenario::reader
