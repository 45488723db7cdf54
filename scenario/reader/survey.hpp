// A quick pass over the text before yaml-cpp gets it. yaml-cpp reads a few megabytes a second, so
// it would take many seconds to reach a limit that counting punctuation finds at once.
#pragma once

#include <cstddef>
#include <vector>

#include "scenario/reader/source.hpp"

namespace ovcam::scenario::reader {

/// Refuses a text that is plainly past a limit. It counts too little where YAML is subtle, so the
/// limits are checked again on the parsed nodes. Returns the place of each long `[...]` or `{...}`
/// that is within no other.
[[nodiscard]] std::vector<std::size_t> survey(Source& source);

/// Each refuses the text if its figure is past the limit.
void limit_nesting(Source& source, std::size_t place, std::size_t depth);
void limit_list_length(Source& source, std::size_t place, std::size_t length);
void limit_nodes(Source& source, std::size_t place, std::size_t nodes);

}  // namespace ovcam::scenario::reader
