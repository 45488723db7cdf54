#include "runner/vm/guest/qemu.hpp"

#include <array>
#include <cerrno>
#include <system_error>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/socket.h>

#include "runner/vm/guest/initramfs.hpp"
#include "runner/vm/tools.hpp"
#include "support/text.hpp"

namespace ovcam::vm {
namespace {

/// QEMU's descriptors, after the standard three.
enum Slot {
  initramfs_slot = 3,
  console_slot,
  jobs_slot,
  input_slot,
  output_slot,
  errors_slot,
  record_slot,
  monitor_slot,
  heartbeat_slot
};

constexpr const char* standard_parameters[] = {
    "console=ttyS0 ignore_loglevel printk.time=1 printk.devkmsg=on",
    // What leaves the kernel unable to go on ends the guest at once.
    "panic=-1 oops=panic sysctl.kernel.hung_task_panic=1",
    "sysctl.kernel.hung_task_timeout_secs=30 sysctl.kernel.hung_task_check_interval_secs=2",
    // The host finds a freeze and sends an NMI. The kernel's detectors take a busy host for one.
    "unknown_nmi_panic nosoftlockup rcupdate.rcu_cpu_stall_suppress=1",
    // For all caches it would double a run's time. Merged caches would hide a driver's own.
    "slub_debug=FZPU,kmalloc-*,dma-kmalloc-* slab_nomerge page_poison=1",
    // An address then says what kind of memory it is in.
    "nokaslr",
    // On a busy host the timer check fails. The others only cost time.
    "no_timer_check cryptomgr.notests mitigations=off",
};

/// In QEMU's options a comma is written twice.
std::string option_value(std::string_view text) {
  std::string result;
  for (const char letter : text) {
    result.append(letter == ',' ? 2 : 1, letter);
  }
  return result;
}

std::vector<std::string> qemu_arguments(const Machine& machine, std::uint16_t port) {
  std::vector<std::string> words = {qemu_program, "-nodefaults", "-no-user-config", "-no-reboot"};
  const auto add = [&words](const char* option, std::string value) {
    words.insert(words.end(), {option, std::move(value)});
  };
  const bool kvm = machine.accelerator == Accelerator::kvm;
  add("-display", "none");
  add("-accel", kvm ? "kvm" : "tcg");
  // Every instruction that the host's programs may use. These two features are slow to emulate.
  add("-cpu", kvm ? "host" : "max,la57=off,erms=off");
  add("-smp", std::to_string(machine.cpus));
  add("-m", std::to_string(machine.memory_mib));
  add("-kernel", machine.kernel.image);
  add("-initrd", fmt::format("/proc/self/fd/{}", int{initramfs_slot}));
  const char* every_stack = machine.cpus > 1 ? " panic_print=0x40" : "";
  add("-append", fmt::format("{}{} {}", fmt::join(standard_parameters, " "), every_stack,
                             fmt::join(machine.parameters, " ")));

  for (const int slot : {console_slot, jobs_slot, input_slot, output_slot, errors_slot,
                         monitor_slot, heartbeat_slot}) {
    add("-chardev", fmt::format("socket,id=c{0},fd={0}", slot));
  }
  const auto add_port = [&add](const char* kind, const char* name, int slot) {
    add("-device", fmt::format("{},name={},chardev=c{}", kind, name, slot));
  };
  add("-serial", fmt::format("chardev:c{}", int{console_slot}));
  add("-mon", fmt::format("chardev=c{}", int{monitor_slot}));
  add("-device", "virtio-serial-pci,max_ports=7");
  add_port(machine.terminal ? "virtconsole" : "virtserialport", "stdout", output_slot);
  add_port("virtserialport", "stderr", errors_slot);
  add_port("virtserialport", "stdin", input_slot);
  add_port("virtserialport", "jobs", jobs_slot);
  add_port("virtserialport", "heartbeat", heartbeat_slot);
  add("-chardev", fmt::format("file,id=c{0},path=/proc/self/fd/{0},append=on", int{record_slot}));
  add_port("virtserialport", record_port, record_slot);

  const char* share = "local,security_model=none,multidevs=remap";
  add("-virtfs", fmt::format("{},mount_tag=host,path=/,readonly=on", share));
  if (!machine.out.empty()) {
    add("-virtfs", fmt::format("{},mount_tag=out,path={}", share,
                               option_value(std::filesystem::absolute(machine.out).string())));
  }

  // With restrict=on no packet leaves QEMU, except to the command that it starts per connection.
  add("-netdev", fmt::format("user,id=net,restrict=on,ipv6=off,guestfwd=tcp:{}:{}-cmd:"
                             "socat -t0 -lf/dev/null STDIO TCP:127.0.0.1:{},,nodelay",
                             camera_address, camera_port, port));
  add("-device", "virtio-net-pci,netdev=net,romfile=");
  return words;
}

/// Returns QEMU's end.
FileDescriptor connect_port(FileDescriptor& ours) {
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0, ends.data()) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot make a socket");
  }
  ours = FileDescriptor(ends[0]);
  return FileDescriptor(ends[1]);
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

Qemu::Qemu(const Machine& machine, std::uint16_t port)
    : messages_(memory_file()), record_(memory_file()) {
  const FileDescriptor nothing = memory_file();
  const FileDescriptor archive = memory_file(make_initramfs(machine));
  const std::array ends = {connect_port(console),  connect_port(input), connect_port(output),
                           connect_port(errors),   connect_port(jobs),  connect_port(monitor),
                           connect_port(heartbeat)};
  process_.emplace(Process::Options{.arguments = qemu_arguments(machine, port),
                                    .descriptors = {{STDIN_FILENO, nothing.get()},
                                                    {STDOUT_FILENO, messages_.get()},
                                                    {STDERR_FILENO, messages_.get()},
                                                    {initramfs_slot, archive.get()},
                                                    {console_slot, ends[0].get()},
                                                    {input_slot, ends[1].get()},
                                                    {output_slot, ends[2].get()},
                                                    {errors_slot, ends[3].get()},
                                                    {jobs_slot, ends[4].get()},
                                                    {monitor_slot, ends[5].get()},
                                                    {heartbeat_slot, ends[6].get()},
                                                    {record_slot, record_.get()}}});
}

std::string Qemu::take_record() const {
  const std::string path = fmt::format("/proc/self/fd/{}", record_.get());
  std::string bytes = read_whole(path);
  std::filesystem::resize_file(path, 0);
  return bytes;
}

std::string Qemu::messages() const {
  return read_whole(fmt::format("/proc/self/fd/{}", messages_.get()));
}

}  // namespace ovcam::vm
