#include "runner/vm/guest/saved_guest.hpp"

#include <algorithm>
#include <cerrno>
#include <map>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>

#include "runner/vm/kernel/cache.hpp"
#include "runner/vm/link/archive.hpp"
#include "runner/vm/tools.hpp"
#include "support/error.hpp"
#include "support/log.hpp"
#include "support/text.hpp"

namespace ovcam::vm {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_saved_guests = 4;

/// Empty if the user has no cache.
fs::path saved_guest_path(std::uint64_t key) try {
  return cache_folder() / "guests" / fmt::format("{:016x}", key);
} catch (const InputError&) {
  return {};
}

void remove_oldest_guests(const fs::path& folder) {
  std::error_code gone;
  std::multimap<fs::file_time_type, fs::path> by_use;
  for (const fs::path& file : fs::directory_iterator(folder, gone)) {
    by_use.emplace(fs::last_write_time(file, gone), file);
  }
  for (; by_use.size() >= most_saved_guests; by_use.erase(by_use.begin())) {
    fs::remove(by_use.begin()->second, gone);
  }
}

/// Blocks of zeros become holes.
bool copy_sparsely(const FileDescriptor& from, const FileDescriptor& to, std::size_t size) {
  constexpr std::size_t block_size = 64 << 10;
  const Bytes zeros(block_size);
  Bytes block(block_size);
  for (off_t at = 0; static_cast<std::size_t>(at) < size; at += block_size) {
    if (::pread(from.get(), block.data(), block_size, at) != block_size ||
        (block != zeros && ::pwrite(to.get(), block.data(), block_size, at) != block_size)) {
      return false;
    }
  }
  return true;
}

}  // namespace

std::optional<SavedGuest> find_saved_guest(std::uint64_t key, std::size_t memory_size) {
  FileDescriptor file(::open(saved_guest_path(key).c_str(), O_RDONLY | O_CLOEXEC));
  if (!file || ::lseek(file.get(), static_cast<off_t>(memory_size), SEEK_SET) < 0) {
    return std::nullopt;
  }
  std::optional<GuestState> state = read_message<GuestState>(file);
  if (!state) {
    discard_saved_guest(key);
    return std::nullopt;
  }
  ::futimens(file.get(), nullptr);
  return SavedGuest{std::move(file), std::move(*state)};
}

void save_guest(std::uint64_t key, const FileDescriptor& memory, std::size_t memory_size,
                GuestState state) {
  const fs::path path = saved_guest_path(key);
  std::error_code ignored;
  fs::create_directories(path.parent_path(), ignored);
  remove_oldest_guests(path.parent_path());
  const FileDescriptor file(
      ::open(path.parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0600));
  if (!file || !copy_sparsely(memory, file, memory_size) ||
      ::lseek(file.get(), static_cast<off_t>(memory_size), SEEK_SET) < 0 ||
      !write_message(file, std::move(state)) || ::fdatasync(file.get()) != 0 ||
      ::linkat(AT_FDCWD, path_of(file).c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) != 0) {
    log::debug("cannot save the guest as {}: {}", path.string(), error_text(errno));
  }
}

void discard_saved_guest(std::uint64_t key) {
  ::unlink(saved_guest_path(key).c_str());
}

}  // namespace ovcam::vm
