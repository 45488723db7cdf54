#include "runner/vm/guest/qemu.hpp"

#include <cerrno>
#include <system_error>

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/stat.h>

#include "protocol/socket.hpp"
#include "runner/vm/guest/initramfs.hpp"
#include "runner/vm/reports/fields.hpp"
#include "runner/vm/tools.hpp"
#include "support/interrupts.hpp"
#include "support/log.hpp"
#include "support/temporary_folder.hpp"
#include "support/text.hpp"

namespace ovcam::vm {
namespace {

constexpr std::string_view usbredir_mark = "usb-redir: ";

/// Of all that a saved guest depends on.
std::uint64_t guest_key(const Machine& machine, std::string_view initramfs) {
  std::string parts = fmt::format("{} {}", std::hash<std::string_view>()(initramfs),
                                  fmt::join(hardware_arguments(machine), " "));
  for (const std::filesystem::path& file :
       {machine.kernel.image, find_program(qemu_program).value_or("")}) {
    struct stat status{};
    ::stat(file.c_str(), &status);
    parts +=
        fmt::format(" {} {} {}", status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
  }
  return std::hash<std::string>()(parts);
}

/// A listening socket, and its file. Only this process can reach it, through that descriptor.
std::pair<FileDescriptor, FileDescriptor> private_listener() {
  const TemporaryFolder folder;
  const FileDescriptor place(::open(folder.path().c_str(), O_PATH | O_CLOEXEC));
  const std::string path = path_of(place) / "socket";
  const LocalAddress address(path);
  FileDescriptor socket(::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0));
  if (::bind(socket.get(), address.get(), address.size) != 0 || ::listen(socket.get(), 1) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot make a socket for QEMU");
  }
  return {std::move(socket), FileDescriptor(::open(path.c_str(), O_PATH | O_CLOEXEC))};
}

}  // namespace

std::string kvm_obstacle() {
  if (!FileDescriptor(::open("/dev/kvm", O_RDWR | O_CLOEXEC))) {
    return fmt::format("cannot open /dev/kvm: {}", error_text(errno));
  }
  // Some nested machines have the device all the same, and a guest on it never starts.
  const std::string processors = read_whole("/proc/cpuinfo");
  if (processors.find(" vmx") == std::string::npos &&
      processors.find(" svm") == std::string::npos) {
    return "the processor has neither VT-x nor AMD-V";
  }
  return {};
}

Qemu::Qemu(const Machine& machine) : machine_(machine) {
  const std::string archive = make_initramfs(machine);
  if (machine.is_restored()) {
    key_ = guest_key(machine, archive);
    if (std::optional<SavedGuest> saved = find_saved_guest(key_, memory_size())) {
      memory_ = std::move(saved->file);
      start(memory_file("no longer needed"), true);
      if (monitor().restore_state(saved->state.devices) || was_interrupted()) {
        restored_log_ = std::move(saved->state.log);
        return;
      }
      log::debug("booting, since QEMU cannot restore the saved guest: {}", messages());
      discard_saved_guest(key_);
    }
    memory_ = memory_file();
    std::filesystem::resize_file(path_of(memory_), memory_size());
  }
  start(memory_file(archive), false);
}

void Qemu::start(const FileDescriptor& initramfs, bool is_restoring) {
  process_.reset();
  messages_ = memory_file();
  ::fcntl(messages_.get(), F_SETFL, O_APPEND);
  Process::Options options{.arguments = hardware_arguments(machine_),
                           .descriptors = {{STDOUT_FILENO, messages_.get()},
                                           {STDERR_FILENO, messages_.get()},
                                           {initramfs_slot, initramfs.get()}}};
  std::ranges::move(host_arguments(machine_, is_restoring), std::back_inserter(options.arguments));
  std::vector<FileDescriptor> qemus_ends;
  const auto give = [&](int slot, FileDescriptor descriptor) {
    options.descriptors[slot] = qemus_ends.emplace_back(std::move(descriptor)).get();
  };
  give(STDIN_FILENO, memory_file());
  for (const auto& [slot, ours] : {std::pair(console_slot, &console),
                                   {jobs_slot, &jobs},
                                   {input_slot, &input},
                                   {output_slot, &output},
                                   {errors_slot, &errors},
                                   {tunnel_slot, &tunnel},
                                   {monitor_slot, &monitor_socket_},
                                   {heartbeat_slot, &heartbeat}}) {
    auto ends = socket_pair(SOCK_NONBLOCK);
    *ours = std::move(ends.first);
    give(slot, std::move(ends.second));
  }
  if (memory_) {
    options.descriptors[memory_slot] = memory_.get();
  }
  if (machine_.debugger) {
    ListeningSocket listener = listen_on(*machine_.debugger, "--gdb");
    debugger_address_ = listener.address;
    give(debugger_slot, std::move(listener.socket));
  }
  usbredir_files_.clear();
  for (int camera = 0; !machine_.controller->is_usbip() && camera < machine_.cameras; ++camera) {
    auto [socket, file] = private_listener();
    usbredir_files_.push_back(std::move(file));
    give(first_usbredir_slot + camera, std::move(socket));
  }
  process_.emplace(options);
  monitor_.emplace(monitor_socket_);
}

std::size_t Qemu::memory_size() const {
  return static_cast<std::size_t>(machine_.memory_mib) << 20;
}

void Qemu::save(std::string log) {
  if (!machine_.is_restored() || !restored_log_.empty()) {
    return;
  }
  if (std::optional<std::string> devices = monitor().save_state()) {
    save_guest(key_, memory_, memory_size(), {std::move(*devices), std::move(log)});
  } else {
    log::debug("QEMU cannot save the guest: {}", messages());
  }
  monitor().execute("cont");
}

FileDescriptor Qemu::connect_usbredir(std::size_t camera) const {
  if (camera >= usbredir_files_.size()) {
    return {};
  }
  FileDescriptor socket = connect_to(LocalAddress(path_of(usbredir_files_[camera]).string()));
  ::fcntl(socket.get(), F_SETFL, O_NONBLOCK);
  return socket;
}

std::string Qemu::messages() const {
  const std::string all = read_whole(path_of(messages_));
  std::string kept;
  for (const std::string_view line : fields_of(all, "\n")) {
    kept += has_text(line, usbredir_mark) ? "" : fmt::format("{}\n", line);
  }
  return kept;
}

bool Qemu::has_dropped_packets() const {
  if (usbredir_files_.empty()) {
    return false;
  }
  const std::string all = read_whole(path_of(messages_));
  std::filesystem::resize_file(path_of(messages_), 0);
  return has_text(all, "bufpq overflow");
}

}  // namespace ovcam::vm
