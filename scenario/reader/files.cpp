#include "scenario/reader/files.hpp"

#include <algorithm>
#include <system_error>

#include <fmt/format.h>

namespace ovcam::scenario::reader {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t max_neighbours = 256;

/// Drops `.` and a last slash. It keeps `..`, whose meaning depends on links.
fs::path tidy(const fs::path& path) {
  fs::path result;
  for (const fs::path& part : path) {
    if (!part.empty() && part != ".") {
      result /= part;
    }
  }
  return result;
}

fs::path real_path(const fs::path& path) {
  const fs::path whole = path.empty() ? fs::current_path() : fs::absolute(path);
  std::error_code error;
  const fs::path real = fs::canonical(whole, error);
  return error ? tidy(whole) : real;
}

/// The rest of `path` after `folder`, if it starts so.
std::optional<fs::path> below(const fs::path& folder, const fs::path& path) {
  auto [in_folder, in_path] = std::mismatch(folder.begin(), folder.end(), path.begin(), path.end());
  if (in_folder != folder.end()) {
    return std::nullopt;
  }
  fs::path rest;
  for (; in_path != path.end(); ++in_path) {
    rest /= *in_path;
  }
  return rest;
}

/// Some of the names in `folder`, each after `prefix`.
std::vector<std::string> neighbours(const fs::path& folder, const fs::path& prefix) {
  std::vector<std::string> names;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error);
       entry != fs::directory_iterator() && names.size() < max_neighbours; entry.increment(error)) {
    const fs::path extension = entry->path().extension();
    if (extension != ".yaml" && extension != ".yml" && extension != ".json") {
      names.push_back(prefix / entry->path().filename());
    }
  }
  std::ranges::sort(names);
  return names;
}

}  // namespace

FileFinder::FileFinder(const FileAccess& access) : base_(real_path(access.base)) {
  if (access.confined_to) {
    bounds_.emplace();
    for (const fs::path& folder : *access.confined_to) {
      bounds_->push_back(real_path(folder));
      bounds_->push_back(tidy((fs::current_path() / folder).lexically_normal()));
    }
  }
}

bool FileFinder::within_bounds(const fs::path& path) const {
  return std::ranges::any_of(
      *bounds_, [&](const fs::path& folder) { return below(folder, path).has_value(); });
}

std::optional<fs::path> FileFinder::allowed(const fs::path& path) const {
  std::error_code error;
  if (!bounds_) {
    return fs::exists(path, error) ? std::optional(path) : std::nullopt;
  }
  // Judged by its spelling first, so that the answer depends on nothing out of bounds.
  fs::path reached;
  fs::path real;
  for (const fs::path& part : tidy(path.lexically_normal())) {
    reached /= part;
    if (within_bounds(reached)) {
      real = fs::canonical(reached, error);
      if (error || !within_bounds(real)) {
        return std::nullopt;
      }
    }
  }
  return real.empty() ? std::nullopt : std::optional(real);
}

void FileFinder::check_contents(const fs::path& folder, std::string_view written) const {
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); entry != fs::directory_iterator();
       entry.increment(error)) {
    if (entry->is_symlink(error) && !allowed(entry->path())) {
      throw InputError(fmt::format("{} has a link to no file in the allowed folders; remove it",
                                   quote(written)));
    }
  }
}

fs::path FileFinder::find(std::string_view written, Words other_words) const {
  if (written.empty()) {
    throw InputError("the name is empty; give one");
  }
  const fs::path path = tidy(base_ / written);
  if (const std::optional<fs::path> found = allowed(path)) {
    if (bounds_) {
      check_contents(*found, written);
    }
    return *found;
  }

  const bool may_be_word =
      !other_words.empty() && written.find_first_of("./") >= written.size() - 1;
  if (!may_be_word) {
    other_words.clear();
  }
  std::vector<std::string> files;
  if (const std::optional<fs::path> folder = allowed(path.parent_path())) {
    files = neighbours(*folder, tidy(written).parent_path());
  }
  std::erase(files, tidy(written).string());  // a link that leads nowhere
  other_words.insert(other_words.end(), files.begin(), files.end());

  std::string way_out = bounds_ ? "name a file that is in one" : "check the path";
  if (written.find('\\') != std::string::npos) {
    way_out = "write / between folders";
  } else if (!other_words.empty()) {
    way_out = suggestion(written, other_words);
  }
  const std::string where =
      bounds_ ? " in the allowed folders"
              : (written.starts_with('/') ? "" : fmt::format(" in {}", base_.string()));
  throw InputError(fmt::format("there is no {}file {}{}; {}", may_be_word ? "pattern or " : "",
                               quote(written), where, way_out));
}

fs::path base_folder(const fs::path& scenario_file) {
  std::error_code error;
  const bool is_stream = fs::is_other(scenario_file, error) || scenario_file == "/dev/stdin";
  return real_path(is_stream ? fs::path() : scenario_file.parent_path());
}

std::string path_text(const fs::path& path, const std::optional<fs::path>& base) {
  if (const auto rest = base ? below(*base, path) : std::nullopt) {
    return rest->empty() ? "." : rest->string();
  }
  const bool is_direct = path.is_absolute() && path == path.lexically_normal();
  return is_direct ? path : real_path(path);
}

}  // namespace ovcam::scenario::reader
