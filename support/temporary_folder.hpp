// A new, private folder that is removed with this object.
#pragma once

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <string>

#include "support/error.hpp"
#include "support/text.hpp"

namespace ovcam {

class TemporaryFolder {
 public:
  /// Throws InputError.
  TemporaryFolder() {
    std::error_code error;
    std::string name = std::filesystem::temp_directory_path(error) / "ovcam-XXXXXX";
    if (error || ::mkdtemp(name.data()) == nullptr) {
      throw InputError("cannot make a temporary folder: " +
                       (error ? error.message() : error_text(errno)) + "; check TMPDIR");
    }
    path_ = name;
  }
  ~TemporaryFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace ovcam
