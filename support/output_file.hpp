// Writes to a path that the user names, which may be a link, a device, a pipe or /dev/stdout.
#pragma once

#include <filesystem>
#include <string_view>

#include "support/file_descriptor.hpp"

namespace ovcam {

/// The name that writing to `path` would create or change, also through a dangling link.
[[nodiscard]] std::filesystem::path link_target(const std::filesystem::path& path);

/// Whether what is written to `path` adds to what went before: it is a device, a pipe, or one of
/// this program's descriptors, such as /dev/stdout.
[[nodiscard]] bool is_stream(const std::filesystem::path& path);

/// Creates or empties a file, or opens a stream. After a failure, errno tells why.
[[nodiscard]] FileDescriptor open_output(const std::filesystem::path& path);

/// The file holds either all of `content` or what it held before, whenever the program ends. Links
/// and permissions stay. A stream is just written to, and so is a file whose folder lets nothing
/// take its place. Throws std::system_error: "cannot write `what` `path`: the cause".
void replace_file(const std::filesystem::path& path, std::string_view content,
                  std::string_view what);

}  // namespace ovcam
