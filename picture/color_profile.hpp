// Notices pictures whose numbers do not mean sRGB, which is what a scene takes them for.
#pragma once

#include <filesystem>
#include <string>

#include "support/bytes.hpp"

namespace ovcam {

// Both give a Still's `warning`, which is empty for sRGB and for what looks the same.

/// `profile` is an ICC profile, or its start, or empty.
[[nodiscard]] std::string profile_warning(ByteView profile, const std::filesystem::path& path);
/// `gamma` is the exponent that turns a sample into light.
[[nodiscard]] std::string gamma_warning(double gamma, const std::filesystem::path& path);

}  // namespace ovcam
