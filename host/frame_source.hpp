// A camera that gives pictures, whatever its cable.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "picture/picture.hpp"
#include "picture/y4m.hpp"

namespace ovcam::host {

struct StreamRequest {
  /// Else an OV511's or a serial camera's largest, and a webcam's default.
  std::optional<Size> size;
  bool compressed = true;
};

/// The frames that came damaged and were dropped.
struct Losses {
  std::int64_t count = 0;
  std::string last_reason;
};

/// It streams from its construction. A failure of the camera is a CameraError.
class FrameSource {
 public:
  virtual ~FrameSource() = default;

  /// Such as "OV511+ with OV7620, 640x480, compressed".
  [[nodiscard]] virtual std::string description() const = 0;
  [[nodiscard]] virtual FrameRate rate() const = 0;
  [[nodiscard]] virtual Losses losses() const = 0;

  /// Gives the next good frame, or returns false after a short wait for it.
  [[nodiscard]] virtual bool poll(Picture& picture) = 0;
};

}  // namespace ovcam::host
