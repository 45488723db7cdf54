// A pass over the text before yaml-cpp gets it, for what yaml-cpp would hold back or drop.
#pragma once

#include <cstddef>
#include <vector>

#include "scenario/reader/input_text.hpp"
#include "scenario/reader/limits.hpp"

namespace ovcam::scenario::reader {

/// Returns the place of each long `[...]` or `{...}` that is within no other.
[[nodiscard]] std::vector<std::size_t> prescan(InputText& input);

inline constexpr Limit nesting_limit{
    max_nesting, "nesting is past the limit of {} levels; look for brackets that are not closed"};

}  // namespace ovcam::scenario::reader
