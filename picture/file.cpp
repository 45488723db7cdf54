#include "picture/file.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cerrno>
#include <mutex>
#include <set>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>

#include "support/error.hpp"
#include "support/log.hpp"
#include "support/text.hpp"

namespace ovcam {
namespace {

[[noreturn]] void refuse_file(std::string_view verb, std::string_view name, std::string_view why) {
  throw InputError(fmt::format("cannot {} {}: {}", verb, printable(name), why));
}

/// In lower case, with each run of digits padded to one length so that it sorts by value.
std::string natural_key(std::string_view name) {
  constexpr std::size_t number_length = 20;
  std::string key;
  while (!name.empty()) {
    const std::size_t digits = std::min(name.find_first_not_of("0123456789"), name.size());
    if (digits > 0) {
      key += fmt::format("{:0>{}}", name.substr(0, digits), number_length);
    } else {
      key += static_cast<char>(std::tolower(static_cast<unsigned char>(name.front())));
    }
    name.remove_prefix(std::max<std::size_t>(digits, 1));
  }
  return key;
}

bool has_other_picture_ending(std::string_view key) {
  constexpr std::array endings = {".gif", ".webp", ".tif", ".tiff", ".bmp"};
  return std::ranges::any_of(endings, [key](const char* ending) { return key.ends_with(ending); });
}

}  // namespace

void check_picture_size(std::string_view name, std::int64_t width, std::int64_t height,
                        std::int64_t max_pixels) {
  if (width < 1 || height < 1) {
    refuse_file("read", name, "it gives no width and height");
  }
  if (std::max(width, height) > max_picture_side || width * height > max_pixels) {
    throw InputError(
        fmt::format("{} is too large at {}x{}: the limit is {} million pixels and {} a side; "
                    "scale it down",
                    printable(name), width, height, max_pixels / 1'000'000, max_picture_side));
  }
}

FileDescriptor open_regular_file(const std::filesystem::path& path) {
  FileDescriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  struct stat status{};
  if (!file || ::fstat(file.get(), &status) != 0) {
    refuse_file("read", path.native(), error_text(errno));
  }
  if (!S_ISREG(status.st_mode)) {
    refuse_file("read", path.native(), "it is not a regular file");
  }
  if (status.st_size == 0) {
    refuse_file("read", path.native(), "it is empty");
  }
  return file;
}

FileDescriptor open_picture_file(const std::filesystem::path& path) {
  constexpr std::int64_t max_mebibytes = 512;
  FileDescriptor file = open_regular_file(path);
  if (file_length(file) > max_mebibytes << 20) {
    throw InputError(
        fmt::format("{} is too large: the limit for a picture is {} MiB; scale it down",
                    printable(path.native()), max_mebibytes));
  }
  return file;
}

std::int64_t file_length(const FileDescriptor& file) {
  struct stat status{};
  return ::fstat(file.get(), &status) == 0 ? status.st_size : 0;
}

std::size_t read_fully(const FileDescriptor& input, ByteSpan bytes, std::string_view name) {
  std::size_t done = 0;
  while (done < bytes.size()) {
    const ssize_t count = ::read(input.get(), bytes.data() + done, bytes.size() - done);
    if (count == 0) {
      break;
    }
    if (count > 0) {
      done += count;
    } else if (errno != EINTR) {
      refuse_file("read", name, errno == EAGAIN ? "no data came in time" : error_text(errno));
    }
  }
  return done;
}

std::string read_at(const FileDescriptor& file, std::int64_t offset, std::size_t length) {
  std::string bytes(length, '\0');
  bytes.resize(std::max<ssize_t>(::pread(file.get(), bytes.data(), length, offset), 0));
  return bytes;
}

void warn_once(const std::filesystem::path& path, std::string_view text) {
  constexpr std::size_t most_remembered = 1000;
  // Never destroyed, since a loader may still run as the program ends.
  static auto& mutex = *new std::mutex;
  static auto& logged = *new std::set<std::string>;
  const std::string line = fmt::format("{}: {}", path.native(), text);
  const std::scoped_lock lock(mutex);
  if (logged.size() == most_remembered) {
    logged.clear();
  }
  if (logged.insert(line).second) {
    log::warning("{}", line);
  }
}

void write_fully(const FileDescriptor& output, ByteView bytes, std::string_view name) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(output.get(), bytes.data(), bytes.size());
    if (count >= 0) {
      bytes = bytes.subspan(count);
    } else if (errno != EINTR) {
      refuse_file("write", name, error_text(errno));
    }
  }
}

FileDescriptor create_file(const std::filesystem::path& path) {
  FileDescriptor file(::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
  if (!file) {
    refuse_file("write", path.native(), error_text(errno));
  }
  return file;
}

bool has_png_or_jpeg_ending(std::string_view name) {
  return name.ends_with(".png") || name.ends_with(".jpg") || name.ends_with(".jpeg");
}

FolderListing list_pictures(const std::filesystem::path& folder) {
  FolderListing listing;
  std::vector<std::pair<std::string, std::string>> keyed_names;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    const std::string name = entry->path().filename();
    if (name.starts_with('.')) {
      continue;
    }
    std::string key = natural_key(name);
    if (has_png_or_jpeg_ending(key) || has_other_picture_ending(key)) {
      keyed_names.emplace_back(std::move(key), name);
    } else {
      ++listing.others;
    }
    if (keyed_names.size() + listing.others > max_folder_pictures) {
      refuse_file("read", folder.native(),
                  fmt::format("it has over {} files; make a video of them", max_folder_pictures));
    }
  }
  if (error) {
    refuse_file("read", folder.native(), error.message());
  }
  if (keyed_names.empty()) {
    refuse_file("read", folder.native(),
                "the folder has no .png, .jpg, .jpeg, .gif, .webp, .tif, .tiff or .bmp file");
  }
  const auto is_other = [](const auto& keyed) { return has_other_picture_ending(keyed.first); };
  if (!std::ranges::all_of(keyed_names, is_other)) {
    listing.others += std::erase_if(keyed_names, is_other);
  }
  std::ranges::sort(keyed_names);
  for (const auto& [key, name] : keyed_names) {
    listing.pictures.push_back(folder / name);
  }
  return listing;
}

}  // namespace ovcam
