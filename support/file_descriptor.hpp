// Ownership of a file descriptor.
#pragma once

#include <utility>

#include <unistd.h>

#include "support/bytes.hpp"

namespace ovcam {

class FileDescriptor {
 public:
  FileDescriptor() = default;
  explicit FileDescriptor(int number) : number_(number) {}
  FileDescriptor(FileDescriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  FileDescriptor& operator=(FileDescriptor other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~FileDescriptor() {
    if (number_ >= 0) {
      ::close(number_);
    }
  }

  [[nodiscard]] int get() const { return number_; }
  /// Gives the descriptor to a new owner.
  [[nodiscard]] int release() { return std::exchange(number_, -1); }
  explicit operator bool() const { return number_ >= 0; }

  // For a descriptor that blocks. Both are false at its end, and after an error that errno tells.
  [[nodiscard]] bool read_exactly(ByteSpan bytes) const;
  bool write_all(ByteView bytes) const;  // NOLINT(modernize-use-nodiscard): the reader may be gone

 private:
  int number_ = -1;
};

/// Two connected local sockets. `flags` may be SOCK_NONBLOCK. Throws std::system_error.
[[nodiscard]] std::pair<FileDescriptor, FileDescriptor> socket_pair(int flags = 0);

}  // namespace ovcam
