#include "runner/vm/guest/initramfs.hpp"

#include <cstdlib>

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "runner/vm/agent/agent.hpp"
#include "runner/vm/guest/camera_links.hpp"
#include "runner/vm/tools.hpp"
#include "support/error.hpp"
#include "vm_scripts.hpp"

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

std::string shell_word(std::string_view word) {
  std::string result = "'";
  for (const char letter : word) {
    result += letter == '\'' ? std::string(R"('\'')") : std::string(1, letter);
  }
  return result + "'";
}

std::string static_busybox() {
  const std::filesystem::path path = required_program("busybox");
  std::string program = read_whole(path);
  constexpr std::size_t headers = 4096;
  if (program.find("/ld-") < headers) {
    throw InputError(fmt::format(
        "{} needs shared libraries; to replace it: apt-get install busybox-static", path.string()));
  }
  return program;
}

std::vector<std::string> guest_command_line(const Job& job) {
  std::vector<std::string> words = {"env", "-i"};
  for (char** entry = environ; *entry != nullptr; ++entry) {
    words.emplace_back(*entry);
  }
  for (const auto& [name, value] : job.environment) {
    words.push_back(fmt::format("{}={}", name, value));
  }
  // The host's shell looks the command up. Busybox would prefer its own applet of that name.
  words.insert(words.end(),
               {"/bin/chroot", "/host", "/bin/sh", "-c",
                fmt::format(R"(. {} && cd "$1" && shift && exec "$@")", video_variables), "ovcam",
                std::filesystem::current_path()});
  words.insert(words.end(), job.command.begin(), job.command.end());
  return words;
}

std::string assignments(std::initializer_list<std::pair<const char*, std::string>> variables) {
  std::string script;
  for (const auto& [name, value] : variables) {
    script += fmt::format("{}={}\n", name, shell_word(value));
  }
  return script;
}

std::string guest_settings(const Machine& machine) {
  const char* library_path = std::getenv("LD_LIBRARY_PATH");
  std::string drivers;  // in the order in which they can be unloaded
  for (const Module& module : machine.modules.driver) {
    drivers.insert(0, module.name + ' ');
  }
  winsize window{};
  ::ioctl(STDIN_FILENO, TIOCGWINSZ, &window);
  return assignments({
      {"guest_address", "10.0.2.15/24"},
      {"program", std::filesystem::read_symlink("/proc/self/exe")},
      {"agent_argument", std::string(agent::first_argument)},
      {"library_path", library_path != nullptr ? library_path : ""},
      {"release", machine.kernel.release},
      {"module_folder", machine.kernel.module_folder},
      {"drivers", drivers},
      {"has_out", machine.out.empty() ? "" : "yes"},
      {"rows", machine.terminal ? std::to_string(window.ws_row) : ""},
      {"columns", std::to_string(window.ws_col)},
  });
}

void add_modules(Archive& archive, std::string_view list_name, const std::vector<Module>& modules) {
  std::string list;
  for (const Module& module : modules) {
    archive.add_file(fmt::format("modules/{}.ko", module.name), module.content);
    list += fmt::format("{} {}\n", module.name, fmt::join(module.parameters, " "));
  }
  archive.add_file(list_name, list);
}

}  // namespace

std::string make_initramfs(const Machine& machine) {
  Archive archive;
  archive.add_folder("bin");
  archive.add_folder("modules");
  archive.add_file("bin/busybox", static_busybox());
  archive.add_file("init", embedded::init_sh);
  archive.add_file("files.sh", embedded::files_sh);
  archive.add_file("common.sh", embedded::common_sh);
  archive.add_file("jobs.sh", embedded::jobs_sh);
  archive.add_file("command.sh", embedded::command_sh);
  archive.add_file("settings", guest_settings(machine));
  add_modules(archive, "base-modules", machine.modules.base);
  add_modules(archive, "library-modules", machine.modules.libraries);
  add_modules(archive, "driver-modules", machine.modules.driver);
  return archive.finish();
}

std::string job_script(const Job& job, const std::string& end_mark) {
  std::string script = assignments({{"busids", fmt::format("{}", fmt::join(job.busids, " "))},
                                    {"out_folder", job.out_folder},
                                    {"end_mark", end_mark}});
  script += "set --";
  for (const std::string& word : guest_command_line(job)) {
    script += ' ' + shell_word(word);
  }
  return script + '\n';
}

}  // namespace ovcam::vm
