#include "host/capture_output.hpp"

#include <algorithm>
#include <cerrno>
#include <charconv>

#include <fcntl.h>

#include "picture/png.hpp"
#include "support/error.hpp"
#include "support/file_descriptor.hpp"
#include "support/log.hpp"
#include "support/output_file.hpp"
#include "support/text.hpp"

namespace ovcam::host {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t fewest_digits = 4;

fs::path with_suffix(const fs::path& path, const std::string& suffix) {
  return path.parent_path() / (path.stem().string() + suffix + path.extension().string());
}

InputError unwritable(const fs::path& path, int error) {
  return InputError(
      fmt::format("cannot write {}: {}; choose another output", path.string(), error_text(error)));
}

fs::path create_draft(const fs::path& name, FileGuard& guard) {
  for (int number = 1;; ++number) {
    fs::path draft = with_suffix(name, ".partial" + (number > 1 ? std::to_string(number) : ""));
    if (std::error_code missing; !fs::exists(fs::symlink_status(draft, missing))) {
      guard.add_output(draft, "the unfinished capture");
    }
    if (FileDescriptor(::open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666))) {
      return draft;
    }
    if (errno != EEXIST) {
      throw unwritable(name, errno);
    }
  }
}

/// The camera would film the pictures that it is taking.
void refuse_scene_folder(const fs::path& picture, FileGuard trial) {
  try {
    trial.add_output(picture.parent_path() / ".", "the folder");
  } catch (const InputError&) {
    throw InputError(
        fmt::format("{} would replace or join the pictures of a scene; choose another folder",
                    picture.string()));
  }
}

/// 12 if `file` is called NAME-0012.png and `path` NAME.png.
std::optional<std::int64_t> picture_number(const fs::path& file, const fs::path& path) {
  const std::string stem = file.stem();
  const std::string prefix = path.stem().string() + '-';
  if (file.extension() != path.extension() || !stem.starts_with(prefix) ||
      stem.size() < prefix.size() + fewest_digits) {
    return std::nullopt;
  }
  std::uint32_t number = 0;
  const char* end = stem.data() + stem.size();
  const auto [stop, error] = std::from_chars(stem.data() + prefix.size(), end, number);
  return error == std::errc() && stop == end ? std::optional<std::int64_t>(number) : std::nullopt;
}

}  // namespace

bool is_video_file(const fs::path& path) {
  if (path == "/dev/null") {
    return true;
  }
  const std::string extension = lower_case(path.extension().native());
  if (extension != ".y4m" && extension != ".png") {
    throw InputError(
        fmt::format("cannot tell the format of '{}'; end its name in .png or .y4m", path.string()));
  }
  return extension == ".y4m";
}

CaptureOutput::CaptureOutput(fs::path path, std::int64_t frames, FileGuard guard)
    : path_(std::move(path)),
      frames_(frames),
      is_video_(is_video_file(path_)),
      guard_(std::move(guard)) {
  if (!is_video_) {
    refuse_scene_folder(path_, guard_);
  }
  if (is_numbered()) {
    check_earlier_pictures();
  }
  start_file();
}

CaptureOutput::~CaptureOutput() {
  if (!ended_) {
    abandon();
  }
}

fs::path CaptureOutput::name_of(std::int64_t number) const {
  const std::size_t digits = std::max(std::to_string(frames_).size(), fewest_digits);
  return is_numbered() ? with_suffix(path_, fmt::format("-{:0{}}", number, digits)) : path_;
}

// Each name is checked when its turn comes. Those that exist are also checked before any work.
void CaptureOutput::check_earlier_pictures() {
  FileGuard trial = guard_;
  std::error_code error;
  for (fs::directory_iterator entry(path_.parent_path() / ".", error), end; !error && entry != end;
       entry.increment(error)) {
    const fs::path file = path_.parent_path() / entry->path().filename();
    if (const std::optional<std::int64_t> number = picture_number(file, path_)) {
      had_numbered_pictures_ = true;
      if (*number >= 1 && *number <= frames_ && file == name_of(*number)) {
        trial.add_output(file, "the capture");
      } else {
        leftovers_.push_back(file);
      }
    }
  }
  std::ranges::sort(leftovers_);
}

void CaptureOutput::start_file() {
  fs::path name = name_of(count_ + 1);
  guard_.add_output(name, "the capture");
  std::error_code missing;
  const fs::file_status status = fs::status(name, missing);
  if (fs::is_directory(status)) {
    throw unwritable(name, EISDIR);
  }
  if (fs::exists(status) && ::access(name.c_str(), W_OK) != 0) {
    throw unwritable(name, errno);
  }
  if (fs::is_other(status)) {  // a pipe or a device is written as it is
    files_.push_back({name, name});
    return;
  }
  if (fs::is_symlink(name, missing)) {
    name = fs::weakly_canonical(fs::absolute(link_target(name)));
  }
  files_.push_back({name, create_draft(name, guard_)});
}

void CaptureOutput::add(const Picture& picture, FrameRate rate) {
  if (is_video_) {
    if (!video_) {
      video_.emplace(files_.back().draft, rate);
    }
    video_->write(picture);
    std::error_code not_a_file;
    video_length_ = fs::file_size(files_.back().draft, not_a_file);
  } else {
    if (count_ > 0) {
      start_file();
    }
    write_png(files_.back().draft, picture);
  }
  ++count_;
}

void CaptureOutput::finish() {
  video_.reset();
  for (File& file : files_) {
    std::error_code error;
    fs::rename(file.draft, file.name, error);
    if (error) {
      throw unwritable(file.name, error.value());
    }
    file.draft = file.name;
  }
  ended_ = true;
  if (leftovers_.size() == 1) {
    log::warning("{} is not from this capture; remove it, or it will mix with the new pictures",
                 leftovers_.front().string());
  } else if (!leftovers_.empty()) {
    log::warning(
        "{} pictures, {} to {}, are not from this capture; remove them, or they will mix with the "
        "new ones",
        leftovers_.size(), leftovers_.front().string(), leftovers_.back().string());
  }
}

void CaptureOutput::abandon() {
  ended_ = true;
  std::error_code ignored;
  const File& last = files_.back();
  if (std::ssize(files_) > count_) {
    if (last.draft != last.name) {
      fs::remove(last.draft, ignored);
    }
    files_.pop_back();
  } else if (is_video_) {
    fs::resize_file(last.draft, video_length_, ignored);
  }
  // Names are all taken or all left, so that two runs' frames never mix.
  if (!had_numbered_pictures_ &&
      std::ranges::none_of(files_, [&](const File& f) { return fs::exists(f.name, ignored); })) {
    for (File& file : files_) {
      if (::rename(file.draft.c_str(), file.name.c_str()) == 0) {
        file.draft = file.name;
      }
    }
  }
  if (count_ > 0) {
    log::warning("kept {} of {} frames in {}", count_, frames_, where());
  }
}

std::string CaptureOutput::where() const {
  const std::string first = files_.front().draft;
  return files_.size() == 1 ? first : fmt::format("{} to {}", first, files_.back().draft.string());
}

}  // namespace ovcam::host
