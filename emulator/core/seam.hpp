// A place where something passes between two parts of the camera, and a fault may alter it.
#pragma once

#include <functional>
#include <utility>

namespace ovcam::emulator {

template <class Passing>
class Seam {
 public:
  void connect(std::function<void(Passing&)> tap) { tap_ = std::move(tap); }
  void disconnect() { tap_ = nullptr; }
  [[nodiscard]] bool connected() const { return static_cast<bool>(tap_); }

  /// Returns `passing` as the tap has left it.
  Passing pass(Passing passing) const {
    if (tap_) {
      tap_(passing);
    }
    return passing;
  }

 private:
  std::function<void(Passing&)> tap_;
};

}  // namespace ovcam::emulator
