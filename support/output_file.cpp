#include "support/output_file.hpp"

#include <cerrno>
#include <charconv>
#include <cstdio>
#include <optional>
#include <system_error>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>

namespace ovcam {
namespace {

namespace fs = std::filesystem;

/// 1 for /proc/self/fd/1 and /dev/fd/1.
std::optional<int> descriptor_named(const fs::path& path) {
  const std::string name = path.filename();
  int number = 0;
  std::error_code missing;
  if (std::from_chars(name.data(), name.data() + name.size(), number).ec == std::errc() &&
      fs::equivalent(path.parent_path(), "/proc/self/fd", missing)) {
    return number;
  }
  return std::nullopt;
}

/// Gives errno, or 0.
int write_all(const FileDescriptor& file, std::string_view rest) {
  if (!file) {
    return errno;
  }
  while (!rest.empty()) {
    const ssize_t written = ::write(file.get(), rest.data(), rest.size());
    if (written >= 0) {
      rest.remove_prefix(written);
    } else if (errno != EINTR) {
      return errno;
    }
  }
  // Some file systems tell of a full disk only now. A stream has nothing to synchronise.
  return ::fsync(file.get()) == 0 || errno == EINVAL || errno == EROFS ? 0 : errno;
}

/// Gives errno, or 0.
int write_and_rename(const fs::path& target, std::string_view content) {
  struct stat earlier{};
  const bool exists = ::stat(target.c_str(), &earlier) == 0;
  if (exists ? ::access(target.c_str(), W_OK) != 0 : errno != ENOENT) {
    return errno;
  }
  for (int number = 0;; ++number) {
    const fs::path draft = target.parent_path() / fmt::format(".ovcam-{}-{}", ::getpid(), number);
    const FileDescriptor file(::open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
    if (!file && errno == EEXIST) {
      continue;
    }
    if (file && exists) {
      ::fchmod(file.get(), earlier.st_mode & ACCESSPERMS);
    }
    int error = write_all(file, content);
    if (error == 0 && std::rename(draft.c_str(), target.c_str()) != 0) {
      error = errno;
    }
    if (error != 0 && file) {
      ::unlink(draft.c_str());
    }
    return error;
  }
}

/// As for a file that is mounted by itself into a container, or lies in another user's folder.
bool forbids_only_renaming(int error) {
  return error == EACCES || error == EPERM || error == EBUSY || error == EROFS;
}

}  // namespace

fs::path link_target(const fs::path& path) {
  constexpr int most_links = 40;  // as in Linux
  fs::path target = path;
  std::error_code error;
  for (int links = 0;
       links < most_links && fs::is_symlink(target, error) && !descriptor_named(target); ++links) {
    target = target.parent_path() / fs::read_symlink(target, error);
  }
  return target;
}

bool is_stream(const fs::path& path) {
  std::error_code missing;
  return fs::is_other(path, missing) || descriptor_named(link_target(path)).has_value();
}

FileDescriptor open_output(const fs::path& path) {
  // Opened anew, the log that standard output goes to would be emptied, and then overwritten.
  if (const std::optional<int> number = descriptor_named(link_target(path))) {
    if (std::error_code ignored; !fs::is_fifo(path, ignored)) {
      return FileDescriptor(::fcntl(*number, F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
    }
  }
  return FileDescriptor(::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
}

void replace_file(const fs::path& path, std::string_view content, std::string_view what) {
  const bool streams = is_stream(path);
  int error = streams ? 0 : write_and_rename(link_target(path), content);
  if (streams || forbids_only_renaming(error)) {
    error = write_all(open_output(path), content);
  }
  if (error != 0) {
    throw std::system_error(error, std::generic_category(),
                            fmt::format("cannot write {} {}", what, path.string()));
  }
}

}  // namespace ovcam
