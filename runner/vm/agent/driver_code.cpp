#include "runner/vm/agent/driver_code.hpp"

#include <algorithm>
#include <cerrno>
#include <thread>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "runner/vm/agent/system.hpp"
#include "runner/vm/reports/fields.hpp"
#include "support/text.hpp"

namespace ovcam::vm::agent {
namespace {

std::filesystem::path module_folder(const std::string& name) {
  return "/sys/module/" + name;
}

/// No event tells when a module's last user goes, which may be a work item.
bool wait_until_unused(const std::string& name) {
  constexpr std::chrono::milliseconds interval{20};
  for (int tries_left = 100; tries_left > 0; --tries_left) {
    if (number_in(read_text(module_folder(name) / "refcnt")) == 0) {
      return true;
    }
    std::this_thread::sleep_for(interval);
  }
  return false;
}

bool unload_module(const std::string& name) {
  std::string obstacle;
  if (const auto holders = entries_of(module_folder(name) / "holders"); !holders.empty()) {
    obstacle = holders.front().filename().string() + " uses it";
  } else if (!wait_until_unused(name)) {
    say(fmt::format("leaked a reference to the module {}, which cannot be unloaded", name));
    return false;
  } else if (::syscall(SYS_delete_module, name.c_str(), O_NONBLOCK) == 0 || errno == ENOENT) {
    return true;
  } else {
    obstacle = errno == EBUSY ? "it has no exit function" : error_text(errno);
  }
  say(fmt::format("note leaks were not looked for, as {} cannot be unloaded: {}", name, obstacle));
  return false;
}

}  // namespace

std::vector<LoadedModule> loaded_modules() {
  const std::string list = read_text("/proc/modules");
  std::vector<LoadedModule> modules;
  for (const std::string_view line : fields_of(list, "\n")) {
    // "NAME SIZE USES USERS STATE ADDRESS"
    const std::uint64_t start = number_in(text_after(line, " 0x"), 16);
    modules.push_back(
        {std::string(text_before(line, " ")), start, start + number_in(text_after(line, " "))});
  }
  return modules;
}

bool DriverCode::contains(std::uint64_t address) const {
  return std::ranges::any_of(ranges, [address](const auto& range) {
    return address >= range.first && address < range.second;
  });
}

CallStack::const_iterator DriverCode::find_in(const CallStack& stack, pid_t task) const {
  // A module's init code is freed once it has run, and the next module may get its addresses.
  const bool in_init = passes_through(stack, "do_one_initcall");
  if (in_init && task != loader) {
    return stack.end();
  }
  return std::ranges::find_if(stack, [this, in_init](const StackFrame& frame) {
    if (!frame.symbol.empty()) {
      return std::ranges::count(modules, frame.module) > 0;
    }
    return in_init || contains(frame.offset);
  });
}

void DriverCode::locate() {
  for (const auto& [name, start, end] : loaded_modules()) {
    if (std::ranges::count(modules, name) == 0 || !ranges.emplace(start, end).second) {
      continue;
    }
    std::string report = "module " + name;
    for (const auto& file : entries_of(module_folder(name) / "sections")) {
      if (const std::string section = file.filename(); has_text(section, ".text") ||
                                                       section == ".data" || section == ".bss" ||
                                                       section == ".rodata") {
        report += fmt::format(" {}={:#x}", section, number_in(read_text(file)));
      }
    }
    say(report);
  }
}

bool DriverCode::unload() const {
  return std::ranges::all_of(modules, unload_module);
}

}  // namespace ovcam::vm::agent
