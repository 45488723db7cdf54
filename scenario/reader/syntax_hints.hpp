// yaml-cpp's messages name its own state. This finds the likely cause.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "scenario/reader/input_text.hpp"

namespace ovcam::scenario::reader {

/// The whole message for yaml-cpp's `message` about `place`, which may be within a bracket.
[[nodiscard]] std::string explain_syntax(const std::string& message, InputText& input,
                                         std::size_t place,
                                         std::optional<std::size_t> open_bracket);

}  // namespace ovcam::scenario::reader
