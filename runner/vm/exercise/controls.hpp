// The picture controls that the exercise knows, and how it takes a picture at each setting.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include "runner/vm/exercise/record.hpp"
#include "runner/vm/exercise/video_device.hpp"

namespace ovcam::vm {

struct PictureControl {
  /// What rises with the control's value.
  enum class Effect {
    black_level,
    luma_gain,
    chroma_gain,
    detail,
    red,
    blue,
    mean_luma,
    mirror,
    flip,
    mains
  };

  /// V4L2's.
  std::uint32_t id;
  std::string_view name;
  Effect effect;
  /// The switches of the automatic loops that would override it, or 0.
  std::array<std::uint32_t, 2> loops{};
  /// Its default gives the picture that a stream begins with.
  bool has_neutral_default = true;
  /// The switch of a loop that may work against it, but need not take it over, or 0.
  std::uint32_t opposing_loop = 0;
};

/// In the order in which they are tried.
[[nodiscard]] std::span<const PictureControl> picture_controls();

/// Adds to `record` a sample with no control touched, and then those of each control. `device` is
/// streaming. False if frames stop coming. A failed call throws std::system_error.
[[nodiscard]] bool sample_controls(VideoDevice& device, StreamRecord& record);

}  // namespace ovcam::vm
