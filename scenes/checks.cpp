// The catalogue's checks of files and text, which run before anything is served.
#include <map>
#include <mutex>

#include <fmt/core.h>

#include "picture/ffmpeg.hpp"
#include "picture/file.hpp"
#include "scenes/catalogue.hpp"
#include "scenes/files.hpp"
#include "scenes/font.hpp"
#include "support/log.hpp"
#include "support/text.hpp"

namespace ovcam::scenes {
namespace {

void check_folder(const std::filesystem::path& folder) {
  // Decoding a long sequence would hold up the start, so past this only headers are read.
  std::int64_t pixels_left = 100'000'000;
  const FolderListing listing = list_pictures(folder);
  for (const std::filesystem::path& path : listing.pictures) {
    const Size size =
        check_still(path, pixels_left > 0 ? StillCheck::everything : StillCheck::header);
    pixels_left -= std::int64_t{size.width} * size.height;
  }
  if (listing.others > 0) {
    log::warning("{}: only .png, .jpg and .jpeg files are shown; others left out: {}",
                 folder.native(), listing.others);
  }
}

FileKind examine(const std::filesystem::path& path) {
  const FileKind kind = file_kind(path);
  if (kind == FileKind::folder) {
    check_folder(path);
  } else if (kind == FileKind::picture) {
    check_still(path, StillCheck::everything);
  } else if (file_format(open_regular_file(path)) != FileFormat::y4m) {
    check_with_ffmpeg(path);
  } else if (Y4mReader(path).count() == 0) {
    throw InputError(fmt::format("cannot read {}: it has no frames", printable(path.native())));
  }
  return kind;
}

}  // namespace

FileKind check_file(const std::filesystem::path& path) {
  struct Outcome {
    FileKind kind = FileKind::picture;
    std::string error;
  };
  constexpr std::size_t most_remembered = 100'000;
  static std::mutex mutex;
  static std::map<std::string, Outcome> outcomes;

  const std::string key = file_key(path);
  std::unique_lock lock(mutex);
  if (!outcomes.contains(key)) {
    lock.unlock();
    Outcome outcome;
    try {
      outcome.kind = examine(path);
    } catch (const InputError& error) {
      outcome.error = error.what();
    }
    lock.lock();
    if (outcomes.size() >= most_remembered) {
      outcomes.clear();
    }
    outcomes[key] = outcome;
  }
  const Outcome& outcome = outcomes[key];
  if (!outcome.error.empty()) {
    throw InputError(outcome.error);
  }
  return outcome.kind;
}

void check_picture(const std::filesystem::path& path) {
  if (check_file(path) != FileKind::picture) {
    throw InputError(fmt::format("{} cannot be a layer: it is not a PNG or JPEG picture",
                                 printable(path.native())));
  }
}

void check_text(std::string_view text) {
  if (text.empty() || text.size() > max_text_length) {
    throw InputError(fmt::format("a text must have 1 to {} characters", max_text_length));
  }
  if (text.find('\n') != std::string_view::npos) {
    throw InputError("a text has one line; give each line a layer of its own");
  }
  const auto* stranger = std::ranges::find_if_not(text, font::has);
  if (stranger != text.end()) {
    throw InputError(
        fmt::format("character {} of the text is not in the font, which has one line of printable "
                    "ASCII; use a picture layer for other text",
                    stranger - text.begin() + 1));
  }
}

Spec spec_from_argument(const std::string& name_or_file) {
  if (const Pattern* pattern = find_pattern(name_or_file)) {
    return {.pattern = std::string(pattern->name)};
  }
  std::error_code ignored;
  if (name_or_file.find_first_of("./") == std::string::npos &&
      !std::filesystem::exists(name_or_file, ignored)) {
    std::string names;
    for (const Pattern& pattern : patterns()) {
      names += fmt::format("{}{}", names.empty() ? "" : ", ", pattern.name);
    }
    throw InputError(fmt::format("there is no scene or file '{}'; the scenes are {}",
                                 printable(name_or_file), names));
  }
  check_file(name_or_file);
  return {.file = name_or_file};
}

}  // namespace ovcam::scenes
