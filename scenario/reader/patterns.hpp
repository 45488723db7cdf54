// Keeps a regular expression from taking the machine: the C library writes every repeat out.
#pragma once

#include <string>
#include <string_view>

namespace ovcam::scenario::reader {

/// Why the pattern is too costly to compile or to run, and the way out. Empty if it is not.
[[nodiscard]] std::string pattern_excess(std::string_view pattern);

}  // namespace ovcam::scenario::reader
