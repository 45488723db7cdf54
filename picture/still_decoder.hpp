// What still.cpp asks of the decoder for each file format, and what the decoders share.
#pragma once

#include <cstdio>
#include <filesystem>
#include <string>

#include "picture/orientation.hpp"
#include "picture/still.hpp"

namespace ovcam {

struct StillRequest {
  enum class Depth { header, check, pixels };
  std::FILE* file = nullptr;
  /// For messages.
  std::string name;
  Depth depth = Depth::pixels;
  Size enough;
  /// PNG and JPEG do without it, but for the advice in a warning.
  std::filesystem::path path;
};

// Each fills in `picture` and `alpha` only for Depth::pixels.
[[nodiscard]] Still decode_png(const StillRequest& request);
[[nodiscard]] Still decode_jpeg(const StillRequest& request);
[[nodiscard]] Still decode_webp(const StillRequest& request);
[[nodiscard]] Still decode_tiff(const StillRequest& request);
[[nodiscard]] Still decode_with_ffmpeg(const StillRequest& request, Orientation turn = {});

inline constexpr int rgba_bytes = 4;

enum class Alpha {
  none,           // the fourth byte of a pixel means nothing
  straight,       // the colour is as if the pixel were opaque
  premultiplied,  // the colour is already laid over black
};

/// Takes the rows of a file, as they are stored, into an upright Still.
class StillWriter {
 public:
  /// Gives `still` its planes. `stored` is the size before it is turned. With no size, rows
  /// are ignored.
  StillWriter(Still& still, Size stored, Orientation turn, Alpha alpha);

  /// `rgba` has the pixels of every `step`th column from `left` on.
  void write_row(const std::uint8_t* rgba, int y, int left = 0, int step = 1);
  void write_all(const std::uint8_t* rgba);

 private:
  Still& still_;
  Size stored_;
  Orientation turn_;
  Alpha alpha_;
};

}  // namespace ovcam
