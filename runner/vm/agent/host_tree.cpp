#include "runner/vm/agent/host_tree.hpp"

#include <fstream>

#include <fcntl.h>
#include <sys/mount.h>
#include <sys/stat.h>

#include "runner/vm/agent/system.hpp"

namespace ovcam::vm::agent {
namespace {

namespace fs = std::filesystem;

/// QEMU cannot save a guest that has one mounted, so they wait for the first job.
void mount_shares(bool has_out) {
  const std::string options = "trans=virtio,version=9p2000.L,msize=512000,cache=";
  need("CONFIG_9P_FS, CONFIG_NET_9P_VIRTIO or CONFIG_VIRTIO_PCI",
       mount_at("/lower", "9p", "host", options + "loose", MS_RDONLY));
  need("a way to share the --out folder",
       !has_out || mount_at("/out", "9p", "out", options + "mmap"));
}

/// From inside the tree, where its absolute links lead to the right places.
void add_files(const TreeOrder& order) {
  std::jthread([&order] {
    if (::unshare(CLONE_FS) != 0 || ::chroot(host_root) != 0) {
      return;
    }
    std::error_code ignored;
    // So that the command's modprobe finds this kernel's modules.
    if (const fs::path link = "/lib/modules/" + order.release;
        !order.module_folder.empty() && !is_present(link)) {
      fs::create_directories(link.parent_path(), ignored);
      fs::create_directory_symlink(order.module_folder, link, ignored);
    }
    // Ubuntu's usbip is a script that looks for the real one under the running kernel's release.
    for (const fs::path& tools : entries_of("/usr/lib/linux-tools")) {
      if (is_present(tools / "usbip")) {
        fs::create_directory_symlink(tools, tools.parent_path() / order.release, ignored);
      }
    }
    for (const GuestFile& file : order.files) {
      fs::create_directories(fs::path(file.path).parent_path(), ignored);
      std::ofstream(file.path) << file.content;
    }
  }).join();
}

}  // namespace

void mount_host_tree(const TreeOrder& order) {
  if (!is_present("/lower")) {
    mount_shares(order.has_out);
  }
  const fs::path root = host_root;
  need("CONFIG_TMPFS", mount_at("/upper", "tmpfs", "tmpfs", "size=75%"));
  for (const char* folder : {"/upper/work", "/upper/data/out", "/upper/data/run/vhci_hcd"}) {
    fs::create_directories(folder);
  }
  ::chmod("/upper/data/out", 01777);
  need("CONFIG_OVERLAY_FS", mount_at(root, "overlay", "overlay",
                                     "lowerdir=/lower,upperdir=/upper/data,workdir=/upper/work"));
  // usbip's records are the guest's alone, so the host's must not show through.
  mount_at(root / "run/vhci_hcd", "tmpfs", "tmpfs");
  for (const fs::path folder : {"/dev", "/proc", "/sys"}) {
    mount_at(root / folder.filename(), nullptr, folder.c_str(), {}, MS_BIND | MS_REC);
  }
  mount_at(root / "dev/shm", "tmpfs", "tmpfs");
  need("a way to share the --out folder",
       !order.has_out ||
           mount_at(root / "out", nullptr, ("/out/" + order.out_folder).c_str(), {}, MS_BIND));
  add_files(order);
}

bool unmount_host_tree() {
  ::sync();
  return ::umount2(host_root, MNT_DETACH) == 0 && ::umount2("/upper", MNT_DETACH) == 0;
}

}  // namespace ovcam::vm::agent
