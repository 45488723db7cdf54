#include "runner/vm/agent/boot.hpp"

#include <cerrno>
#include <cstring>

#include <arpa/inet.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <net/if.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/syscall.h>
#include <sys/sysinfo.h>

#include "protocol/socket.hpp"
#include "runner/vm/agent/kernel_events.hpp"
#include "runner/vm/agent/system.hpp"
#include "runner/vm/agent/usb_port.hpp"
#include "runner/vm/link/archive.hpp"
#include "runner/vm/link/services.hpp"
#include "runner/vm/reports/fields.hpp"
#include "support/text.hpp"

namespace ovcam::vm::agent {
namespace {

void mount_kernel_files() {
  need("CONFIG_DEVTMPFS", mount_at("/dev", "devtmpfs"));
  need("CONFIG_PROC_FS", mount_at("/proc", "proc"));
  need("CONFIG_SYSFS", mount_at("/sys", "sysfs"));
  mount_at("/dev/pts", "devpts");
  mount_at("/sys/kernel/debug", "debugfs");
  std::filesystem::create_directory("/dev/shm");
  for (const auto& [target, link] : {std::pair("/proc/self/fd", "/dev/fd"),
                                     {"fd/0", "/dev/stdin"},
                                     {"fd/1", "/dev/stdout"},
                                     {"fd/2", "/dev/stderr"}}) {
    std::filesystem::create_symlink(target, link);
  }
}

void start_loopback() {
  const FileDescriptor socket(::socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  ifreq loopback{.ifr_ifrn = {"lo"}};
  loopback.ifr_flags = IFF_UP;
  need("CONFIG_INET", ::ioctl(socket.get(), SIOCSIFFLAGS, &loopback) == 0);
  for (const auto& [request, text] :
       {std::pair<unsigned long, const char*>(SIOCSIFADDR, camera_address),
        {SIOCSIFNETMASK, "255.255.255.255"}}) {
    ifreq alias{.ifr_ifrn = {"lo:1"}};
    sockaddr_in address{.sin_family = AF_INET};
    ::inet_pton(AF_INET, text, &address.sin_addr);
    std::memcpy(&alias.ifr_addr, &address, sizeof address);
    need("CONFIG_INET", ::ioctl(socket.get(), request, &alias) == 0);
  }
}

}  // namespace

BootOrder boot_machine() {
  mount_kernel_files();
  const std::string path = fmt::format("/{}", boot_order_file);
  auto order = next_order<BootOrder>(FileDescriptor(::open(path.c_str(), O_RDONLY | O_CLOEXEC)));
  ::unlink(path.c_str());
  for (const Module& module : std::exchange(order.modules, {})) {
    load_module(module);
  }
  constexpr std::string_view host_name = "ovcam";
  std::ignore = ::sethostname(host_name.data(), host_name.size());
  start_loopback();
  need("CONFIG_USBIP_VHCI_HCD", !order.uses_vhci || is_present("/sys/devices/platform/vhci_hcd.0"));
  // To wake a hub would delay each attach.
  for (const std::filesystem::path& hub : entries_of(usb_devices, "usb")) {
    write_text(hub / "power/control", order.uses_vhci ? "on" : "auto");
  }
  // Throttling would stop vhci-hcd's receiver in the middle of a reply.
  write_text("/proc/sys/kernel/sched_rt_runtime_us", "-1");
  return order;
}

void load_module(const Module& module) {
  const std::string parameters = fmt::to_string(fmt::join(module.parameters, " "));
  if (::syscall(SYS_init_module, module.content.data(), module.content.size(),
                parameters.c_str()) != 0 &&
      errno != EEXIST) {
    give_up(fmt::format("unloadable the module {} did not load: {}", module.name,
                        errno == ENOENT    ? "unknown symbol in module, or unknown parameter"
                        : errno == ENOEXEC ? "invalid module format"
                                           : error_text(errno)));
  }
}

FileDescriptor open_port(std::string_view name, int flags) {
  FileDescriptor port;
  KernelEvents().wait_until(
      [&] {
        for (const auto& folder : entries_of("/sys/class/virtio-ports")) {
          if (text_before(read_text(folder / "name"), "\n") == name) {
            port = FileDescriptor(
                ::open(("/dev" / folder.filename()).c_str(), O_RDWR | O_CLOEXEC | flags));
          }
        }
        return static_cast<bool>(port);
      },
      std::chrono::seconds(20));
  need("CONFIG_VIRTIO_CONSOLE or CONFIG_VIRTIO_PCI", static_cast<bool>(port));
  return port;
}

FileDescriptor listen_at_camera_address(std::uint16_t port) {
  FileDescriptor socket = listen_on({camera_address, port}, "").socket;
  tune_connection(socket.get(), std::chrono::hours(1));  // its clients inherit that
  return socket;
}

FileDescriptor listen_locally(std::string_view name) {
  FileDescriptor socket(::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
  const LocalAddress address(std::string(1, '\0').append(name));
  need("CONFIG_UNIX",
       ::bind(socket.get(), address.get(), address.size) == 0 && ::listen(socket.get(), 8) == 0);
  return socket;
}

void clear_free_memory() {
  // Enough for the exercise, so that only an application makes the kernel reclaim them.
  constexpr std::uint64_t left_free = 128 << 20;
  struct sysinfo memory{};
  ::sysinfo(&memory);
  const std::uint64_t size = std::max<std::uint64_t>(memory.freeram, left_free) - left_free;
  void* area = ::mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (area == MAP_FAILED) {
    return;
  }
  ::munlock(area, size);
  ::madvise(area, size, MADV_DONTFORK);
  ::madvise(area, size, MADV_HUGEPAGE);
  // A kernel that could not have them back gets them at once.
  if (::madvise(area, size, MADV_POPULATE_WRITE) != 0 || ::madvise(area, size, MADV_FREE) != 0) {
    ::munmap(area, size);
  }
}

}  // namespace ovcam::vm::agent
