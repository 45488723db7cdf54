#include "runner/vm/guest/debugger.hpp"

#include <fmt/format.h>

#include "runner/control_port.hpp"
#include "runner/vm/tools.hpp"
#include "support/text.hpp"

namespace ovcam::vm {

std::string gdb_command(const Machine& machine, const Address& address,
                        const std::vector<LoadedSection>& sections,
                        const std::filesystem::path& folder) {
  const std::filesystem::path kernel = machine.kernel.symbol_file();
  std::string command = kernel.empty() ? "gdb" : "gdb " + shell_word(kernel.string());
  command += " -ex 'set confirm off'";
  for (const Module& module : machine.modules.driver) {
    const std::filesystem::path file = folder / (module.name + ".ko");
    write_whole(file, module.content);
    std::string load = fmt::format("add-symbol-file \"{}\"", file.string());
    for (const LoadedSection& section : sections) {
      // Init code is freed by now, and another module may have its addresses.
      if (section.module == module.name && !section.name.starts_with(".init")) {
        load += fmt::format(" -s {} {:#x}", section.name, section.address);
      }
    }
    command += " -ex " + shell_word(load);
  }
  return fmt::format("{} -ex 'target remote {}'", command, runner::reachable(address).text());
}

}  // namespace ovcam::vm
