#include "runner/vm/guest/qemu_arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runner/vm/guest/initramfs.hpp"

namespace ovcam::vm {
namespace {

constexpr const char* standard_parameters[] = {
    "console=ttyS0 ignore_loglevel printk.time=1 printk.devkmsg=on",
    // What leaves the kernel unable to go on ends the guest at once.
    "panic=-1 oops=panic sysctl.kernel.hung_task_panic=1",
    "sysctl.kernel.hung_task_timeout_secs=30 sysctl.kernel.hung_task_check_interval_secs=2",
    // The host finds a freeze and sends an NMI. The kernel's detectors take a busy host for one.
    "unknown_nmi_panic nosoftlockup rcupdate.rcu_cpu_stall_suppress=1",
    // Merged caches would hide a driver's own.
    "slab_nomerge",
    // An address then says what kind of memory it is in.
    "nokaslr",
    // On a busy host the timer check fails. The others only cost time.
    "no_timer_check cryptomgr.notests mitigations=off psi=0",
};

/// In QEMU's options a comma is written twice.
std::string option_value(std::string_view text) {
  std::string result;
  for (const char letter : text) {
    result.append(letter == ',' ? 2 : 1, letter);
  }
  return result;
}

std::string kernel_command_line(const Machine& machine) {
  // For all caches it would double a run's time. With KASAN, only the owners of objects are needed,
  // and ACPI would take 20 s to work out each interrupt.
  const char* memory_checks = machine.kernel.has("CONFIG_KASAN")
                                  ? "slub_debug=U,kmalloc-* acpi=noirq pci=nomsi"
                                  : "slub_debug=FZPU,kmalloc-*,dma-kmalloc-* page_poison=1";
  return fmt::format("{} {} LD_LIBRARY_PATH={}{} {}", fmt::join(standard_parameters, " "),
                     memory_checks, guest_library_folder,
                     machine.cpus > 1 ? " panic_print=0x40" : "",
                     fmt::join(machine.parameters, " "));
}

struct OptionList {
  void add(const char* option, std::string value) {
    words.insert(words.end(), {option, std::move(value)});
  }
  void add_socket(int slot, const char* more = "") {
    add("-chardev", fmt::format("socket,id=c{0},fd={0}{1}", slot, more));
  }

  std::vector<std::string> words;
};

constexpr const char* listening = ",server=on,wait=off";
constexpr const char* share = "local,security_model=none,multidevs=remap";

}  // namespace

std::vector<std::string> hardware_arguments(const Machine& machine) {
  // With no defaults there is no network card either.
  OptionList list{{qemu_program, "-nodefaults", "-no-user-config", "-no-reboot"}};
  const bool kvm = machine.accelerator == Accelerator::kvm;
  list.add("-display", "none");
  list.add("-accel", kvm ? "kvm" : "tcg");
  // Every instruction that the host's programs may use. These two features are slow to emulate.
  list.add("-cpu", kvm ? "host" : "max,la57=off,erms=off");
  list.add("-smp", std::to_string(machine.cpus));
  list.add("-m", std::to_string(machine.memory_mib));
  list.add("-kernel", machine.kernel.image);
  list.add("-initrd", fmt::format("/proc/self/fd/{}", int{initramfs_slot}));
  list.add("-append", kernel_command_line(machine));

  for (int slot = console_slot; slot <= heartbeat_slot; ++slot) {
    list.add_socket(slot);
  }
  const auto add_port = [&list](const char* kind, const char* name, int slot) {
    list.add("-device", fmt::format("{},name={},chardev=c{}", kind, name, slot));
  };
  list.add("-serial", fmt::format("chardev:c{}", int{console_slot}));
  list.add("-mon", fmt::format("chardev=c{},mode=control", int{monitor_slot}));
  // An emulated processor serves a port sooner itself than it wakes another thread to do so.
  list.add("-device",
           fmt::format("virtio-serial-pci,max_ports=7,ioeventfd={}", kvm ? "on" : "off"));
  add_port(machine.terminal ? "virtconsole" : "virtserialport", "stdout", output_slot);
  add_port("virtserialport", "stderr", errors_slot);
  add_port("virtserialport", "stdin", input_slot);
  add_port("virtserialport", "jobs", jobs_slot);
  add_port("virtserialport", "heartbeat", heartbeat_slot);
  add_port("virtserialport", "tunnel", tunnel_slot);
  for (const char* name : {"host", "out"}) {
    list.add("-device", fmt::format("virtio-9p-pci,fsdev={0},mount_tag={0}", name));
  }

  if (!machine.controller->is_usbip()) {
    list.add("-device", fmt::format("{},id=usb", machine.controller->qemu_device));
    for (int camera = 0; camera < machine.cameras; ++camera) {
      list.add_socket(first_usbredir_slot + camera, listening);
      // At this level it tells when it drops packets.
      list.add("-device", fmt::format("usb-redir,chardev=c{},bus=usb.0,port={},debug=4",
                                      first_usbredir_slot + camera, camera + 1));
    }
  }
  return std::move(list.words);
}

std::vector<std::string> host_arguments(const Machine& machine, bool is_restoring) {
  OptionList list;
  list.add("-fsdev", fmt::format("{},id=host,path=/,readonly=on", share));
  // The device is there even when nothing mounts it, so that one saved guest serves every run.
  list.add("-fsdev",
           machine.out.empty()
               ? fmt::format("{},id=out,path=/,readonly=on", share)
               : fmt::format("{},id=out,path={}", share,
                             option_value(std::filesystem::absolute(machine.out).string())));
  if (machine.is_restored()) {
    list.add("-machine", "memory-backend=memory");
    list.add(
        "-object",
        fmt::format("memory-backend-file,id=memory,size={}M,mem-path=/proc/self/fd/{},share={}",
                    machine.memory_mib, int{memory_slot}, is_restoring ? "off" : "on"));
  }
  if (is_restoring) {
    list.add("-incoming", "defer");
  }
  if (machine.debugger) {
    list.add_socket(debugger_slot, ",server=on,wait=off,nodelay=on");
    list.add("-gdb", fmt::format("chardev:c{}", int{debugger_slot}));
  }
  return std::move(list.words);
}

}  // namespace ovcam::vm
