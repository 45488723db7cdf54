#include "scenes/file_info.hpp"

#include <cerrno>
#include <map>
#include <mutex>

#include <fmt/format.h>
#include <sys/stat.h>

#include "picture/file.hpp"
#include "picture/video_probe.hpp"
#include "support/text.hpp"

namespace ovcam::scenes {
namespace {

void check_folder(const std::filesystem::path& folder) {
  // Decoding a long sequence would hold up the start, so past this only headers are read.
  std::int64_t pixels_left = 100'000'000;
  // To start ffmpeg takes as long as to decode this many.
  constexpr std::int64_t pixels_of_a_start = 5'000'000;
  const FolderListing listing = list_pictures(folder);
  std::string warning;
  for (const std::filesystem::path& path : listing.pictures) {
    const FileFormat format = file_format(open_regular_file(path));
    const bool needs_ffmpeg = format == FileFormat::gif || format == FileFormat::bmp;
    if (needs_ffmpeg && pixels_left <= 0) {
      continue;
    }
    const Still still =
        check_still(path, pixels_left > 0 ? StillCheck::everything : StillCheck::header);
    if (warning.empty()) {
      warning = pixels_left > 0 && !animation_timing(path).empty()
                    ? "a folder shows only the first picture of an animation; give it a scene"
                    : still.warning;
      if (!warning.empty()) {
        warn_once(path, warning);
      }
    }
    pixels_left -= std::int64_t{still.full_size.width} * still.full_size.height +
                   (needs_ffmpeg ? pixels_of_a_start : 0);
  }
  if (listing.others > 0) {
    const bool has_usual = has_png_or_jpeg_ending(lower_case(listing.pictures.front().native()));
    warn_once(folder,
              fmt::format("only {} are shown; others left out: {}",
                          has_usual ? ".png, .jpg and .jpeg files" : "pictures", listing.others));
  }
}

FileInfo examine(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) {
    check_folder(path);
    return {.kind = FileKind::folder};
  }
  refuse_unsupported_format(path);
  FileInfo info = {.kind = FileKind::video, .format = file_format(open_regular_file(path))};
  if (is_picture(path)) {
    info.ends = animation_timing(path);
    info.kind = info.ends.empty() ? FileKind::picture : FileKind::video;
    const Still still = check_still(path, StillCheck::everything);
    info.size = still.full_size;
    if (!still.warning.empty()) {
      warn_once(path, still.warning);
    }
  } else if (info.format != FileFormat::y4m) {
    info.traits = probe_video(path);
  } else if (Y4mReader(path).count() == 0) {
    throw InputError(fmt::format("cannot read {}: it has no frames", printable(path.native())));
  }
  return info;
}

}  // namespace

std::string file_key(const std::filesystem::path& path) {
  struct stat status{};
  if (::stat(path.c_str(), &status) != 0) {
    throw InputError(
        fmt::format("cannot read {}: {}", printable(path.native()), error_text(errno)));
  }
  return fmt::format("{}.{} {} {}", status.st_ctim.tv_sec, status.st_ctim.tv_nsec, status.st_size,
                     path.native());
}

std::shared_ptr<const FileInfo> file_info(const std::filesystem::path& path) {
  struct Outcome {
    std::shared_ptr<const FileInfo> info;
    std::string error;
  };
  constexpr std::size_t most_remembered = 100'000;
  // Never destroyed, since a loader may still run as the program ends.
  static auto& mutex = *new std::mutex;
  static auto& outcomes = *new std::map<std::string, Outcome>;

  const std::string key = file_key(path);
  std::unique_lock lock(mutex);
  if (!outcomes.contains(key)) {
    lock.unlock();
    Outcome outcome;
    try {
      outcome.info = std::make_shared<const FileInfo>(examine(path));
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
  if (!outcome.info) {
    throw InputError(outcome.error);
  }
  return outcome.info;
}

}  // namespace ovcam::scenes
