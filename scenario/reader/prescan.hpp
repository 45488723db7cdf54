// A quick pass over the text before yaml-cpp gets it. yaml-cpp reads a few megabytes a second, so
// it would take many seconds to reach a limit that counting punctuation finds at once.
#pragma once

#include <cstddef>
#include <vector>

#include "scenario/reader/input_text.hpp"
#include "scenario/reader/limits.hpp"

namespace ovcam::scenario::reader {

/// Refuses a text that is plainly past a limit. It counts too little where YAML is subtle, so the
/// limits are checked again on the parsed nodes. Returns the place of each long `[...]` or `{...}`
/// that is within no other.
[[nodiscard]] std::vector<std::size_t> prescan(InputText& input);

inline constexpr Limit nesting_limit{
    max_nesting, "nesting is past the limit of {} levels; look for brackets that are not closed"};
inline constexpr Limit list_limit{
    max_list_length,
    "a timeline or other list is past the limit of {} entries; split the scenario"};
inline constexpr Limit node_limit{max_nodes,
                                  "the file, with each alias written out, is past the limit of {} "
                                  "keys and values; split the scenario"};

}  // namespace ovcam::scenario::reader
