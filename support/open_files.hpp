// This program's table of file descriptors, which may be short or lack its first three.
#pragma once

#include "support/file_descriptor.hpp"

namespace ovcam {

/// Puts a file that refuses its use in the place of each closed standard descriptor. Else the next
/// file to be opened would get its number, and with it the log or the results.
void reserve_standard_descriptors();

/// Throws InputError unless the descriptors that any subcommand may need can be opened, and `more`.
/// Running out on the way would show as some other failure, or as a host that gets no answer.
void require_descriptors(int more = 0);

/// A duplicate with a number of at least `lowest`. Throws std::system_error.
[[nodiscard]] FileDescriptor duplicate_descriptor(int descriptor, int lowest = STDERR_FILENO + 1);

}  // namespace ovcam
