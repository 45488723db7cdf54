#include "support/file_guard.hpp"

#include <fstream>

#include <fmt/format.h>
#include <sys/stat.h>

#include "support/error.hpp"
#include "support/output_file.hpp"
#include "support/text.hpp"

namespace ovcam {
namespace {

namespace fs = std::filesystem;

std::string file_in_words(const fs::path& path, std::string_view what) {
  return fmt::format("{} {}", what, printable(path.native()));
}

/// A file that cannot be read counts, and one that was cut short within `start` does not.
bool holds_other_than(const fs::path& path, std::string_view start) {
  std::error_code missing;
  if (is_stream(path) || !fs::is_regular_file(path, missing) || fs::is_empty(path, missing)) {
    return false;
  }
  std::string first(start.size(), '\0');
  std::ifstream file(path, std::ios::binary);
  first.resize(file.read(first.data(), std::ssize(first)).gcount());
  return !file.is_open() || !start.starts_with(first);
}

}  // namespace

FileGuard::FileGuard() {
  add("/dev/stdout", {Use::appended, "standard output"});
  add("/dev/stderr", {Use::appended, "standard error"});
}

void FileGuard::add_input(const fs::path& path, std::string_view what) {
  add(path, {Use::read, file_in_words(path, what)});
}

void FileGuard::add_output(const fs::path& path, std::string_view what) {
  add(path, {is_stream(path) ? Use::appended : Use::replaced, file_in_words(path, what)});
}

void FileGuard::add_output(const fs::path& path, std::string_view what, const Format& format) {
  add_output(path, what);
  const bool is_named_so =
      !format.ending.empty() && lower_case(path.native()).ends_with(format.ending);
  if (!is_named_so && holds_other_than(path, format.start)) {
    throw InputError(fmt::format(
        "{} would replace {}, which holds something else; give it a file of its own, or remove "
        "that one",
        what, printable(path.native())));
  }
}

void FileGuard::add(const fs::path& path, const Claim& claim) {
  std::error_code error;
  if (path.empty() || fs::is_other(path, error)) {
    return;
  }
  // Walks down as the kernel will once the missing folders are made.
  fs::path existing = path.is_absolute() ? "/" : ".";
  fs::path missing;
  const auto walk = [&](const auto& self, const fs::path& rest, int links) -> void {
    for (const fs::path& part : rest) {
      const fs::path next = existing / part;
      if (part.empty() || part == ".") {
        continue;
      }
      if (!missing.empty()) {
        missing = part == ".." ? missing.parent_path() : missing / part;
      } else if (fs::exists(next, error)) {
        existing = next;
      } else if (fs::is_symlink(next, error) && links > 0) {
        self(self, fs::read_symlink(next, error), links - 1);
      } else {
        missing = part;
      }
    }
  };
  constexpr int most_dangling_links = 8;
  walk(walk, path, most_dangling_links);
  struct stat status{};
  if (::stat(existing.c_str(), &status) != 0) {
    return;
  }
  const auto [place, is_new] = claims_.insert({{status.st_dev, status.st_ino, missing}, claim});
  const Claim& other = place->second;
  if (is_new || (claim.use == other.use && claim.use != Use::replaced)) {
    return;
  }
  const bool is_culprit = claim.use >= other.use;
  throw InputError(fmt::format(
      "{} would replace {}: one file is named twice; give each output a file of its own",
      (is_culprit ? claim : other).name, (is_culprit ? other : claim).name));
}

}  // namespace ovcam
