// What a user types to debug the guest's kernel.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "runner/vm/guest/machine.hpp"
#include "runner/vm/reports/driver_symbols.hpp"

namespace ovcam::vm {

/// A shell command that starts gdb with the symbols of the kernel and the driver, and connects it
/// to `address`. The driver's modules are written to `folder`, since they may have been compressed.
[[nodiscard]] std::string gdb_command(const Machine& machine, const Address& address,
                                      const std::vector<LoadedSection>& sections,
                                      const std::filesystem::path& folder);

}  // namespace ovcam::vm
