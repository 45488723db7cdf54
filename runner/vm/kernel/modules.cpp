#include "runner/vm/kernel/modules.hpp"

#include <algorithm>
#include <fstream>
#include <map>
#include <set>
#include <sstream>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runner/vm/kernel/elf.hpp"
#include "runner/vm/kernel/image.hpp"
#include "runner/vm/tools.hpp"
#include "support/error.hpp"

namespace ovcam::vm {
namespace {

namespace fs = std::filesystem;

struct Feature {
  const char* module;
  const char* option;
};
constexpr Feature base_features[] = {
    {"virtio_pci", "CONFIG_VIRTIO_PCI"},      {"virtio_console", "CONFIG_VIRTIO_CONSOLE"},
    {"9pnet_virtio", "CONFIG_NET_9P_VIRTIO"}, {"9p", "CONFIG_9P_FS"},
    {"overlay", "CONFIG_OVERLAY_FS"},
};
/// Only the camera's button needs it.
constexpr const char* input_events = "evdev";

std::string module_name(const fs::path& file) {
  std::string name = file.filename();
  name = name.substr(0, name.find('.'));
  std::ranges::replace(name, '-', '_');
  return name;
}

std::string read_module(const fs::path& file) {
  std::string content = read_whole(file);
  if (const auto program = decompressor_for(content)) {
    return run_tool("decompress " + file.string(), {*program, "-dc"}, {}, content);
  }
  return content;
}

/// A value from .modinfo, whose "KEY=VALUE" strings each end with a zero.
std::string module_info(const std::string& content, const std::string& key) {
  const auto at = content.find('\0' + key + '=');
  return at == std::string::npos ? "" : content.c_str() + at + key.size() + 2;
}

std::vector<std::string> dependencies_of(const std::string& content) {
  std::vector<std::string> names;
  std::istringstream list(module_info(content, "depends"));
  for (std::string name; std::getline(list, name, ',');) {
    names.push_back(module_name(name));
  }
  return names;
}

/// Reads the lists that both a build tree and an installed kernel have, so it needs no depmod.
class Planner {
 public:
  explicit Planner(const Kernel& kernel) : kernel_(kernel) {
    if (kernel.module_folder.empty()) {
      return;
    }
    std::ifstream order(kernel.module_folder / "modules.order");
    for (std::string line; std::getline(order, line);) {
      files_[module_name(line)] = line;
    }
    std::ifstream built_in(kernel.module_folder / "modules.builtin");
    for (std::string line; std::getline(built_in, line);) {
      built_in_.insert(module_name(line));
    }
  }

  [[nodiscard]] bool is_built_in(const std::string& name) const { return built_in_.contains(name); }

  /// Makes the user's file the module of its name, which it returns.
  std::string adopt(const fs::path& file) {
    const std::string content = read_module(file);
    const std::string magic = module_info(content, "vermagic");
    const std::string release = magic.substr(0, magic.find(' '));
    if (!content.starts_with("\177ELF") || release.empty()) {
      throw InputError(fmt::format("{} is not a kernel module; give a .ko file", file.string()));
    }
    if (release != kernel_.release) {
      throw InputError(
          fmt::format("{} was built for Linux {}, but the guest boots {}; build it against "
                      "`ovcam kernel --headers`, or give its kernel with --kernel",
                      file.string(), release, kernel_.release));
    }
    std::string name = module_name(file);
    files_[name] = fs::absolute(file);
    return name;
  }

  /// Appends the module after its dependencies, each at most once. False if there is none such.
  bool add(const std::string& name, std::vector<Module>& list) {
    if (is_built_in(name) || added_.contains(name)) {
      return true;
    }
    const fs::path file = file_of(name);
    if (file.empty()) {
      return false;
    }
    added_.insert(name);
    std::string content = read_module(file);
    for (const std::string& other : dependencies_of(content)) {
      if (!add(other, list)) {
        throw InputError(
            fmt::format("{} needs the module {}, which Linux {} lacks; add it with --module", name,
                        other, kernel_.release));
      }
    }
    list.push_back({name, std::move(content)});
    return true;
  }

 private:
  [[nodiscard]] fs::path file_of(const std::string& name) const {
    const auto listed = files_.find(name);
    if (listed == files_.end() || listed->second.is_absolute()) {
      return listed == files_.end() ? fs::path() : listed->second;
    }
    for (const char* extension : {".ko", ".ko.xz", ".ko.zst", ".ko.gz"}) {
      fs::path file = (kernel_.module_folder / listed->second).replace_extension(extension);
      if (fs::exists(file)) {
        return file;
      }
    }
    return {};
  }

  const Kernel& kernel_;
  /// The kernel's own are relative to its folder.
  std::map<std::string, fs::path> files_;
  std::set<std::string> built_in_;
  std::set<std::string> added_;
};

void hand_out_parameters(const std::vector<std::string>& parameters, std::vector<Module>& list) {
  for (Module& module : list) {
    for (const std::string& parameter : parameters) {
      const auto dot = parameter.find('.');
      if (dot < parameter.find('=') && module_name(parameter.substr(0, dot)) == module.name) {
        module.parameters.push_back(parameter.substr(dot + 1));
      }
    }
  }
}

}  // namespace

ModulePlan plan_modules(const Kernel& kernel, const Controller& controller,
                        const DriverChoice& choice, const std::vector<std::string>& parameters) {
  const auto& [stock, own, none] = choice;
  const bool uses_stock = own.empty() && !none;
  Planner planner(kernel);
  std::vector<std::string> own_names;
  own_names.reserve(own.size());
  for (const fs::path& file : own) {
    own_names.push_back(planner.adopt(file));
  }
  for (const emulator::LinuxDriver& driver : stock) {
    if (!uses_stock && planner.is_built_in(std::string(driver.module))) {
      throw InputError(fmt::format("{} a built-in driver; build with {}=m",
                                   none ? "--no-driver cannot remove" : "--module cannot replace",
                                   driver.option));
    }
  }

  ModulePlan plan;
  std::vector<std::string_view> missing;
  for (const Feature& feature : base_features) {
    if (!planner.add(feature.module, plan.base)) {
      missing.emplace_back(feature.option);
    }
  }
  if (!planner.add(std::string(controller.module), plan.base)) {
    missing.push_back(controller.option);
  }
  // virtio_pci resets its devices on resume, and 9p does not recover: the host's files would be
  // gone. They keep their state in QEMU, so it can do without its suspend and resume.
  if (const auto virtio = std::ranges::find(plan.base, "virtio_pci", &Module::name);
      virtio != plan.base.end() && !controller.is_usbip()) {
    clear_pointers(virtio->content, "virtio_pci_pm_ops");
  }
  planner.add(input_events, plan.base);
  std::vector<Module> needed;
  for (const emulator::LinuxDriver& driver : stock) {
    if (uses_stock && !planner.add(std::string(driver.module), needed)) {
      missing.emplace_back(driver.option);
    }
  }
  // An image without modules may have it all built in. If not, the guest says what is missing.
  if (!missing.empty() && !kernel.module_folder.empty()) {
    throw InputError(fmt::format(
        "Linux {} lacks {}; set each to y or m. Debian's linux-image-amd64 has them all, and "
        "Ubuntu's kernels need their linux-modules and linux-modules-extra packages too",
        kernel.release, fmt::join(missing, ", ")));
  }
  for (const std::string& name : own_names) {
    planner.add(name, needed);
  }
  hand_out_parameters(parameters, plan.base);
  hand_out_parameters(parameters, needed);
  for (Module& module : needed) {
    const auto is_in_driver = [&plan](const std::string& name) {
      return std::ranges::count(plan.driver, name, &Module::name) > 0;
    };
    const bool is_tested =
        module.name.starts_with("gspca_") ||
        std::ranges::count(stock, module.name, &emulator::LinuxDriver::module) > 0 ||
        std::ranges::count(own_names, module.name) > 0 ||
        std::ranges::any_of(dependencies_of(module.content), is_in_driver);
    (is_tested ? plan.driver : plan.base).push_back(std::move(module));
  }
  return plan;
}

}  // namespace ovcam::vm
