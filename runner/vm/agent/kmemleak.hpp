// The kernel's own search for memory that nothing points to, if it has CONFIG_DEBUG_KMEMLEAK.
#pragma once

#include <string_view>
#include <vector>

#include "runner/vm/agent/leaks.hpp"

namespace ovcam::vm::agent {

/// What it finds that no earlier call has. It takes more than 5 s, unless kmemleak is off.
[[nodiscard]] std::vector<Allocation> scan_with_kmemleak();

[[nodiscard]] std::vector<Allocation> parse_kmemleak(std::string_view text);

}  // namespace ovcam::vm::agent
