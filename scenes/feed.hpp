// Plays frames that come from the disk. A thread of its own loads each ahead of its time.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "picture/y4m.hpp"
#include "scenes/scene.hpp"

namespace ovcam::scenes {

/// An endless run of frames. It lives and dies on the feed's thread, so it may block and throw.
class Reel {
 public:
  virtual ~Reel() = default;
  virtual FrameRate rate() = 0;
  /// `picture` is 4:2:2 and has the scene's size. Numbers go on rising when the reel loops.
  virtual void load(std::int64_t frame, Picture& picture) = 0;
};

/// Takes the reason for a failure, on any thread.
using FailureReport = std::function<void(const std::string&)>;

/// `rate` overrides the reel's. A frame that cannot be loaded is reported, and shown as black.
[[nodiscard]] std::unique_ptr<Scene> make_feed(std::function<std::unique_ptr<Reel>()> open,
                                               Size size, std::optional<FrameRate> rate,
                                               FailureReport report);

}  // namespace ovcam::scenes
