// The project's words for runs of bytes.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace ovcam {

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;
using ByteSpan = std::span<std::uint8_t>;

}  // namespace ovcam
