// Commands to a running QEMU, in its machine protocol (QMP).
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "support/file_descriptor.hpp"

namespace ovcam::vm {

class QemuMonitor {
 public:
  /// The socket never blocks, and must outlive it.
  explicit QemuMonitor(const FileDescriptor& socket) : socket_(socket) {}

  /// `arguments` are a JSON object. Returns QEMU's answer, or nothing if it refuses or has ended.
  std::optional<std::string> execute(std::string_view command, std::string_view arguments = "{}",
                                     int descriptor = -1);

  /// Stops the guest, and returns the state of its processors and devices, without its memory.
  [[nodiscard]] std::optional<std::string> save_state();
  /// For a QEMU that was started with `-incoming defer`. The guest then runs.
  [[nodiscard]] bool restore_state(std::string_view state);

 private:
  /// Returns our end of the stream that QEMU then reads or writes.
  [[nodiscard]] FileDescriptor begin_migration(std::string_view command);
  [[nodiscard]] bool migration_completes();
  [[nodiscard]] std::optional<std::string> next_answer();

  const FileDescriptor& socket_;
  std::string unread_;
  bool is_greeted_ = false;
};

}  // namespace ovcam::vm
