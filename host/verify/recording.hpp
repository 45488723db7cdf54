// A host's recording in any of the forms that `ovcam verify` takes, read a frame at a time.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "picture/picture.hpp"

namespace ovcam::host::verify {

struct RecordedFrame {
  /// Only its luma is of use. That is empty if nothing could be read.
  Picture picture;
  /// What is wrong with it, as far as the file itself shows. Mostly empty.
  std::string_view damage;
};

inline constexpr std::string_view damage_cut_short = "the file ends in the middle of it";

class Recording {
 public:
  virtual ~Recording() = default;
  /// Such as "y4m" or "rgb24".
  [[nodiscard]] virtual std::string_view format() const = 0;
  /// False at the end. Throws InputError.
  virtual bool read(RecordedFrame& frame) = 0;
};

/// What the user says about a file of raw frames. The stamp gives away the rest.
struct RawHints {
  std::optional<Size> size;
  /// One of raw_format_names(), or empty.
  std::string format;
};

/// Throws InputError.
[[nodiscard]] std::unique_ptr<Recording> open_recording(const std::filesystem::path& path,
                                                        const RawHints& hints);

}  // namespace ovcam::host::verify
