// The QEMU process, and our ends of the guest's ports.
#pragma once

#include <optional>
#include <string>

#include "runner/vm/guest/guest.hpp"
#include "support/file_descriptor.hpp"
#include "support/process.hpp"

namespace ovcam::vm {

inline constexpr const char* qemu_program = "qemu-system-x86_64";

/// Why this host cannot use KVM, as far as shows without trying. Empty if it may.
[[nodiscard]] std::string kvm_obstacle();

/// The guest ends with this object.
class Qemu {
 public:
  /// `port` is the cameras' server's, on loopback.
  Qemu(const Machine& machine, std::uint16_t port);

  /// What QEMU itself has printed.
  [[nodiscard]] std::string messages() const;
  [[nodiscard]] pid_t process_id() const { return process_ ? process_->id() : -1; }
  /// What the guest has written to its record port since the last call.
  [[nodiscard]] std::string take_record() const;

  /// Sockets that never block. The kernel's console, QEMU's monitor, the agent's heartbeat, the way
  /// to jobs.sh, and the command's three streams; a terminal has its input on `output`.
  FileDescriptor console;
  FileDescriptor monitor;
  FileDescriptor heartbeat;
  FileDescriptor jobs;
  FileDescriptor input;
  FileDescriptor output;
  FileDescriptor errors;

 private:
  FileDescriptor messages_;
  FileDescriptor record_;
  std::optional<Process> process_;
};

}  // namespace ovcam::vm
