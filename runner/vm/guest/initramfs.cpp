#include "runner/vm/guest/initramfs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <link.h>
#include <sys/auxv.h>
#include <sys/stat.h>

#include "runner/vm/agent/agent.hpp"
#include "runner/vm/link/archive.hpp"
#include "runner/vm/link/orders.hpp"
#include "runner/vm/tools.hpp"

namespace ovcam::vm {
namespace {

/// The "newc" format, the only one that the kernel reads.
class Archive {
 public:
  void add_folder(std::string_view name) { add(name, S_IFDIR | 0755, {}); }
  void add_file(std::string_view name, std::string_view content) {
    add(name, S_IFREG | 0755, content);
  }
  std::string finish() {
    add("TRAILER!!!", 0, {});
    return std::move(bytes_);
  }

 private:
  void add(std::string_view name, std::size_t mode, std::string_view content) {
    // Inode, mode, user, group, links, time, size, four device numbers, name size, checksum.
    const std::size_t fields[] = {0, mode, 0, 0, 1, 0, content.size(), 0, 0, 0, 0, name.size() + 1,
                                  0};
    append_aligned(fmt::format("070701{:08x}{}{}", fmt::join(fields, ""), name, '\0'));
    append_aligned(content);
  }
  void append_aligned(std::string_view text) {
    bytes_ += text;
    bytes_.resize((bytes_.size() + 3) / 4 * 4);
  }

  std::string bytes_;
};

struct LoadedFile {
  std::filesystem::path path;
  /// What follows its last segment, such as debug information, is not needed to run it.
  std::size_t size = 0;
  bool is_loader = false;
};

/// This program, with an empty path, and then its libraries.
std::vector<LoadedFile> loaded_files() {
  std::vector<LoadedFile> files;
  const auto take = [](dl_phdr_info* info, std::size_t, void* list) {
    LoadedFile file{info->dlpi_name, 0, info->dlpi_addr == ::getauxval(AT_BASE)};
    for (const ElfW(Phdr) & segment : std::span(info->dlpi_phdr, info->dlpi_phnum)) {
      file.size = std::max<std::size_t>(file.size, segment.p_offset + segment.p_filesz);
    }
    static_cast<std::vector<LoadedFile>*>(list)->push_back(std::move(file));
    return 0;
  };
  ::dl_iterate_phdr(take, &files);
  return files;
}

void add_program(Archive& archive) {
  archive.add_folder(guest_library_folder);
  for (const auto& [path, size, is_loader] : loaded_files()) {
    if (path.empty()) {
      archive.add_file("ovcam", std::string_view(read_whole("/proc/self/exe")).substr(0, size));
    } else if (path.has_parent_path()) {  // the kernel's own library has no file
      const std::filesystem::path place = is_loader ? path : guest_library_folder / path.filename();
      std::filesystem::path folder;
      for (const std::filesystem::path& part : place.parent_path()) {
        archive.add_folder((folder /= part).string());
      }
      archive.add_file(place.string(), std::string_view(read_whole(path)).substr(0, size));
    }
  }
}

}  // namespace

std::string make_initramfs(const Machine& machine) {
  Archive archive;
  add_program(archive);
  archive.add_file("init", fmt::format("#!/ovcam {}\n", agent::first_argument));
  archive.add_file(boot_order_file,
                   encode_message(BootOrder{
                       machine.modules.base, machine.controller->is_usbip(), machine.terminal,
                       machine.is_restored() && machine.kernel.has("CONFIG_PAGE_POISONING")}));
  return archive.finish();
}

}  // namespace ovcam::vm
