// Follows the records of a container to the file's end. ffmpeg plays most containers up to a cut
// without a word.
#pragma once

#include <filesystem>

#include "support/file_descriptor.hpp"

namespace ovcam {

/// Throws TruncatedVideo if the file ends within a record. For a broadcast stream, which may be
/// recorded from and to any byte, it only warns. True if it knows the container.
bool check_container_end(const std::filesystem::path& path);

void warn_of_damage(const std::filesystem::path& path);

[[nodiscard]] bool is_animated_png(const FileDescriptor& file);

}  // namespace ovcam
