// What the reader refuses, so that no file can take the machine's time or memory.
#pragma once

#include <cstddef>

namespace ovcam::scenario::reader {

inline constexpr std::size_t max_file_bytes = 32 << 20;
inline constexpr std::size_t max_text_bytes = 4096;
inline constexpr std::size_t max_nesting = 32;
/// Also the longest timeline.
inline constexpr std::size_t max_list_length = 200'000;
/// Keys, values and collections, with every alias written out.
inline constexpr std::size_t max_nodes = 3'000'000;
inline constexpr std::size_t max_problems = 1000;

}  // namespace ovcam::scenario::reader
