// The decoded frames of one video, kept for the cameras that will need them soonest.
#pragma once

#include <cstdint>
#include <list>
#include <map>
#include <optional>
#include <string>

#include "picture/picture.hpp"

namespace ovcam::scenes {

/// Its owner locks it. Frame numbers go on rising as the video loops, and indexes start again.
class FrameCache {
 public:
  struct Frame {
    Picture picture;
    /// Why the picture is black, if it is.
    std::string failure;
  };

  /// Where one camera is in the video. Neither of its frames is dropped.
  struct Position {
    std::int64_t shown = 0;
    /// Nothing while the camera has never asked for a frame.
    std::optional<std::int64_t> wanted;
  };

  explicit FrameCache(Size size) : frame_bytes_(2 * std::int64_t{size.width} * size.height) {}
  ~FrameCache();

  [[nodiscard]] std::int64_t index_of(std::int64_t number) const {
    return length > 0 ? number % length : number;
  }
  /// Null if it is not here.
  [[nodiscard]] const Frame* find(std::int64_t number) const;
  [[nodiscard]] std::int64_t playing() const;

  /// Keeps the frame, unless those here are all needed sooner. `frame` is left with a buffer that
  /// can be used again.
  void offer(std::int64_t index, Frame& frame);

  std::list<Position> positions;
  /// In frames. 0 while it is unknown.
  std::int64_t length = 0;
  /// If any frame can be read again at little cost, none is kept for later.
  bool seeks = false;

 private:
  /// How many frames pass before a camera needs this one. 0 if one needs it now.
  [[nodiscard]] std::int64_t wait_for(std::int64_t index) const;
  [[nodiscard]] bool has_room_for(std::int64_t count) const;

  std::int64_t frame_bytes_;
  std::map<std::int64_t, Frame> frames_;
};

}  // namespace ovcam::scenes
