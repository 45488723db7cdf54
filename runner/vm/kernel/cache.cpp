#include "runner/vm/kernel/cache.hpp"

#include <cerrno>
#include <cstdlib>
#include <functional>
#include <thread>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>

#include "runner/vm/kernel/image.hpp"
#include "runner/vm/kernel/kernel.hpp"
#include "runner/vm/tools.hpp"
#include "support/error.hpp"
#include "support/interrupts.hpp"
#include "support/log.hpp"
#include "support/packages.hpp"
#include "support/process.hpp"
#include "support/text.hpp"
#include "vm_scripts.hpp"

namespace ovcam::vm {
namespace {

namespace fs = std::filesystem;

/// Entries that take long to fill have a lock of their own `name`.
FileDescriptor lock_cache(const fs::path& cache, const char* name = "lock") {
  std::error_code error;
  fs::create_directories(cache, error);
  FileDescriptor lock(::open((cache / name).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
  if (!lock) {
    throw InputError(fmt::format("cannot write to {}: {}; set XDG_CACHE_HOME to another folder",
                                 cache.string(), error_text(error ? error.value() : errno)));
  }
  for (int tries = 0; ::flock(lock.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;) {
    if (tries++ == 0) {
      log::info("waiting for another ovcam, which is filling {}", cache.string());
    }
    if (was_interrupted()) {
      throw Interrupted();
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
  }
  return lock;
}

/// An empty folder that goes with this object.
struct EmptyFolder {
  explicit EmptyFolder(fs::path where) : path(std::move(where)) {
    fs::remove_all(path);
    fs::create_directories(path / "tree");
  }
  ~EmptyFolder() {
    std::error_code ignored;
    fs::remove_all(path, ignored);
  }
  fs::path path;
};

/// `fill` gets a scratch folder, and fills its "tree". That appears whole or not at all.
fs::path cache_entry(const std::string& name, bool refresh,
                     const std::function<void(const fs::path&)>& fill) {
  fs::path entry = cache_folder() / name;
  if (!refresh && fs::exists(entry)) {
    return entry;
  }
  const FileDescriptor lock = lock_cache(entry.parent_path());
  if (refresh || !fs::exists(entry)) {
    const EmptyFolder scratch(entry.parent_path() / "partial");
    fill(scratch.path);
    if (fs::exists(entry)) {
      fs::rename(entry, scratch.path / "old");
    }
    fs::rename(scratch.path / "tree", entry);
  }
  return entry;
}

void unpack(const fs::path& package, const fs::path& tree) {
  run_tool("unpack " + package.string(), {"dpkg-deb", "--extract", fs::absolute(package), tree});
}

void download(const fs::path& scratch, std::string_view purpose, const std::string& what,
              const std::string& release) {
  if (!find_program("apt-get")) {
    throw InputError(fmt::format(
        "cannot {}: this system has no apt-get. Its own kernel may be /boot/vmlinuz-RELEASE or "
        "/usr/lib/modules/RELEASE/vmlinuz; see docs/install.md",
        purpose));
  }
  run_tool(purpose, {"sh", "-c", std::string(embedded::download_sh), "sh", what, release}, scratch);
}

void download_and_unpack(const fs::path& scratch, std::string_view purpose, const std::string& what,
                         const std::string& release = {}) {
  download(scratch, purpose, what, release);
  for (const fs::path& file : fs::directory_iterator(scratch)) {
    if (file.extension() == ".deb") {
      unpack(file, scratch / "tree");
    }
  }
}

/// Does what installing would, and decompresses the kernel: under emulation that takes seconds.
void prepare_kernel(const fs::path& tree, const std::string& origin) {
  const Kernel kernel = Kernel::in_tree(tree, origin);
  if (!kernel.module_folder.empty()) {
    if (!fs::exists(tree / "lib")) {
      fs::create_directory_symlink("usr/lib", tree / "lib");
    }
    run_tool("index the kernel's modules", {"depmod", "--basedir", tree, kernel.release});
  }
  // With KASAN, the kernel does not survive that way of starting.
  if (kernel.has("CONFIG_PVH") && !kernel.has("CONFIG_KASAN")) {
    if (const auto plain = decompress_image(kernel.image)) {
      const fs::path file = tree / Kernel::plain_image_name;
      fs::create_directories(file.parent_path());
      write_whole(file, *plain);
    }
  }
}

/// Debian's headers name their common part by its installed path.
void relocate_headers(const fs::path& makefile, const fs::path& root) {
  if (fs::is_symlink(makefile)) {
    return;
  }
  const std::string installed = " /usr/src/";
  std::string text = read_whole(makefile);
  for (auto at = text.find(installed); at != std::string::npos; at = text.find(installed, at + 1)) {
    text.insert(at + 1, root.string());
  }
  write_whole(makefile, text);
}

}  // namespace

fs::path cache_folder() {
  const char* cache = std::getenv("XDG_CACHE_HOME");
  const char* home = std::getenv("HOME");
  if (cache != nullptr && *cache == '/') {
    return fs::path(cache) / "ovcam";
  }
  if (home == nullptr || *home != '/') {
    throw InputError("there is no folder for the kernel: set XDG_CACHE_HOME or HOME");
  }
  return fs::path(home) / ".cache/ovcam";
}

fs::path cached_distribution_kernel(bool refresh) {
  return cache_entry("kernel", refresh, [](const fs::path& scratch) {
    require_programs({"depmod"});
    log::info("fetching the distribution's kernel into {}", cache_folder().string());
    download_and_unpack(scratch, "fetch a kernel (--kernel takes one of your own)", "kernel");
    prepare_kernel(scratch / "tree", "the distribution's package");
  });
}

fs::path cached_packages(const std::vector<fs::path>& packages) {
  std::size_t digest = 0;
  for (const fs::path& package : packages) {
    digest = digest * 31 + std::hash<std::string>()(read_whole(package));
  }
  return cache_entry(fmt::format("package-{:016x}", digest), false, [&](const fs::path& scratch) {
    log::info("unpacking {} into {}", packages.front().string(), cache_folder().string());
    for (const fs::path& package : packages) {
      unpack(package, scratch / "tree");
    }
    prepare_kernel(scratch / "tree", packages.front());
  });
}

fs::path cached_debug_kernel(bool refresh) {
  // Its files hold their own paths, so it is built in place. An interrupted build then goes on.
  fs::path tree = cache_folder() / "debug-kernel";
  const fs::path mark = tree / "ovcam-complete";
  if (!refresh && fs::exists(mark)) {
    return tree;
  }
  require_programs({"make", "gcc", "flex", "bison", "bc", "xz"});
  if (!fs::exists("/usr/include/libelf.h")) {
    throw InputError(missing_text({"libelf.h"}));
  }
  const FileDescriptor lock = lock_cache(cache_folder(), "debug-kernel.lock");
  if (!refresh && fs::exists(mark)) {
    return tree;
  }
  const EmptyFolder scratch(cache_folder() / "debug-kernel.partial");
  if (refresh || !fs::exists(tree / ".config")) {
    log::info("fetching the distribution's kernel source into {}", cache_folder().string());
    download(scratch.path, "fetch the kernel's source", "source", "");
    fs::remove_all(tree);
  }
  const unsigned jobs = std::max(std::thread::hardware_concurrency(), 1U);
  log::info("building the debug kernel in {}; this takes about {} minutes, once", tree.string(),
            1 + 22 / jobs);
  write_whole(scratch.path / "all.config",
              fmt::format("{}{}", embedded::guest_config, embedded::debug_config));
  run_tool(
      "build the debug kernel",
      {"sh", "-c", std::string(embedded::build_debug_kernel_sh), "sh", tree, std::to_string(jobs)},
      scratch.path);
  write_whole(mark, "");
  return tree;
}

fs::path cached_headers(const std::string& release) {
  const std::string name = "headers-" + release;
  const fs::path inside = "usr/src/linux-" + name;
  const auto fill = [&](const fs::path& scratch) {
    log::info("fetching the headers of {} into {}", release, cache_folder().string());
    download_and_unpack(scratch,
                        "fetch the headers (if the distribution has moved on, add --refresh)",
                        "headers", release);
    relocate_headers(scratch / "tree" / inside / "Makefile", cache_folder() / name);
  };
  return cache_entry(name, false, fill) / inside;
}

}  // namespace ovcam::vm
