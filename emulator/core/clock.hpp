// A camera's virtual time.
#pragma once

#include <chrono>

namespace ovcam::emulator {

using Duration = std::chrono::nanoseconds;

/// The bridge advances it: the OV511+ by 1 ms for each isochronous packet. It survives power-on.
class Clock {
 public:
  [[nodiscard]] Duration now() const { return now_; }
  void advance(Duration elapsed) { now_ += elapsed; }

 private:
  Duration now_{0};
};

}  // namespace ovcam::emulator
