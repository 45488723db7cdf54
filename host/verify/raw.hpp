// Files of bare RGB or YUV frames, with no header to give their size or layout.
#pragma once

#include <string>

#include "host/verify/recording.hpp"

namespace ovcam::host::verify {

/// With commas between them.
[[nodiscard]] std::string raw_format_names();

/// Takes ffmpeg's names and V4L2's codes too, in any letter case. Throws InputError.
[[nodiscard]] std::string raw_format_named(std::string_view name);

struct RawGuess {
  /// Null if no size and format show a stamp.
  std::unique_ptr<Recording> recording;
  /// The file is a whole number of frames.
  bool fills_file = false;
};

/// What `hints` leaves open is chosen so that the first frames show stamps.
[[nodiscard]] RawGuess open_raw(const std::filesystem::path& path, const RawHints& hints);

}  // namespace ovcam::host::verify
