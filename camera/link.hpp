// A bridge as a transport sees it: behind the camera's lock, and through the scenario's faults.
#pragma once

#include <mutex>
#include <optional>

#include "camera/camera.hpp"
#include "camera/timeline.hpp"

namespace ovcam::camera {

/// What a camera shares with its link.
struct LinkContext {
  std::mutex& mutex;
  emulator::Board& board;
  Timeline& timeline;
  /// Empty until somebody wants frames.
  std::optional<FrameCollector>& frames;
};

/// The caller holds the lock.
class Link {
 public:
  virtual ~Link() = default;

  // One of these is not null.
  [[nodiscard]] virtual usb::Device* usb() { return nullptr; }
  [[nodiscard]] virtual serial::Device* serial() { return nullptr; }

  /// Brings the camera to this moment of wall time.
  virtual void catch_up() {}
  /// A live entry has taken effect.
  virtual void entry_applied() {}
  /// Fills in the counts of frames sent and stream transfers, and what else only the link knows.
  virtual void complete(CameraStatus& status) const = 0;
};

}  // namespace ovcam::camera
