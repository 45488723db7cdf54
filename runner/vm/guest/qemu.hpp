// The QEMU process, and our ends of the guest's ports.
#pragma once

#include <optional>
#include <string>

#include "runner/vm/guest/qemu_arguments.hpp"
#include "runner/vm/guest/qemu_monitor.hpp"
#include "runner/vm/guest/saved_guest.hpp"
#include "support/file_descriptor.hpp"
#include "support/process.hpp"

namespace ovcam::vm {

/// Why this host cannot use KVM, as far as shows without trying. Empty if it may.
[[nodiscard]] std::string kvm_obstacle();

/// The guest ends with this object.
class Qemu {
 public:
  /// Restores a saved guest if it can, and boots otherwise. The machine must outlive it.
  explicit Qemu(const Machine& machine);

  /// What the console of a restored guest had printed. Empty for one that boots.
  [[nodiscard]] const std::string& restored_log() const { return restored_log_; }
  /// Saves a guest that has booted and is ready, if its machine allows. It then goes on.
  void save(std::string log);

  QemuMonitor& monitor() { return *monitor_; }  // NOLINT(bugprone-unchecked-optional-access)
  /// A new connection to the usb-redir device of that camera.
  [[nodiscard]] FileDescriptor connect_usbredir(std::size_t camera) const;
  /// With the real port.
  [[nodiscard]] const Address& debugger_address() const { return debugger_address_; }

  /// What QEMU itself has printed, without the debug lines of its usb-redir devices.
  [[nodiscard]] std::string messages() const;
  /// By those lines, since the last call.
  [[nodiscard]] bool has_dropped_packets() const;
  [[nodiscard]] pid_t process_id() const { return process_ ? process_->id() : -1; }

  /// Sockets that never block. The kernel's console, the agent's heartbeat, orders and tunnel, and
  /// the command's three streams; a terminal has its input on `output`.
  FileDescriptor console;
  FileDescriptor heartbeat;
  FileDescriptor jobs;
  FileDescriptor tunnel;
  FileDescriptor input;
  FileDescriptor output;
  FileDescriptor errors;

 private:
  void start(const FileDescriptor& initramfs, bool is_restoring);
  [[nodiscard]] std::size_t memory_size() const;

  const Machine& machine_;
  std::uint64_t key_ = 0;
  std::string restored_log_;
  FileDescriptor memory_;
  FileDescriptor messages_;
  FileDescriptor monitor_socket_;
  std::optional<QemuMonitor> monitor_;
  /// The files of the listening sockets, which have no names left.
  std::vector<FileDescriptor> usbredir_files_;
  Address debugger_address_;
  std::optional<Process> process_;
};

}  // namespace ovcam::vm
