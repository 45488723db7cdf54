#include "host/recording.hpp"

#include <algorithm>
#include <cerrno>

#include <fcntl.h>

#include "picture/png.hpp"
#include "support/error.hpp"
#include "support/file_descriptor.hpp"
#include "support/log.hpp"
#include "support/text.hpp"

namespace ovcam::host {
namespace {

namespace fs = std::filesystem;

fs::path with_suffix(const fs::path& path, const std::string& suffix) {
  return path.parent_path() / (path.stem().string() + suffix + path.extension().string());
}

InputError unwritable(const fs::path& path, int error) {
  return InputError(
      fmt::format("cannot write {}: {}; choose another output", path.string(), error_text(error)));
}

fs::path create_draft(const fs::path& name) {
  for (int number = 1;; ++number) {
    fs::path draft = with_suffix(name, ".partial" + (number > 1 ? std::to_string(number) : ""));
    if (FileDescriptor(::open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666))) {
      return draft;
    }
    if (errno != EEXIST) {
      throw unwritable(name, errno);
    }
  }
}

}  // namespace

bool is_video_file(const fs::path& path) {
  const std::string extension = lower_case(path.extension().native());
  if (extension != ".y4m" && extension != ".png") {
    throw InputError(
        fmt::format("cannot tell the format of '{}'; end its name in .png or .y4m", path.string()));
  }
  return extension == ".y4m";
}

Recording::Recording(fs::path path, std::int64_t frames)
    : path_(std::move(path)), frames_(frames), is_video_(is_video_file(path_)) {
  start_file();
}

Recording::~Recording() {
  if (!finished_) {
    salvage();
  }
}

void Recording::start_file() {
  fs::path name = path_;
  if (!is_video_ && frames_ > 1) {
    const std::size_t digits = std::max<std::size_t>(std::to_string(frames_).size(), 4);
    name = with_suffix(path_, fmt::format("-{:0{}}", count_ + 1, digits));
  }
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
  if (fs::exists(status) && fs::is_symlink(name)) {
    name = fs::canonical(name);
  }
  files_.push_back({name, create_draft(name)});
}

void Recording::add(const Picture& picture, FrameRate rate) {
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

void Recording::finish() {
  video_.reset();
  for (File& file : files_) {
    std::error_code error;
    fs::rename(file.draft, file.name, error);
    if (error) {
      throw unwritable(file.name, error.value());
    }
    file.draft = file.name;
  }
  finished_ = true;
}

void Recording::salvage() {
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
  if (std::ranges::none_of(files_, [&](const File& f) { return fs::exists(f.name, ignored); })) {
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

std::string Recording::where() const {
  const std::string first = files_.front().draft;
  return files_.size() == 1 ? first : fmt::format("{} to {}", first, files_.back().draft.string());
}

}  // namespace ovcam::host
