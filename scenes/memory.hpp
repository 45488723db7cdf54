// The memory that the scenes of all cameras may take together.
#pragma once

#include <cstdint>

namespace ovcam::scenes {

/// For the pictures of scenes and layers.
inline constexpr std::int64_t max_picture_bytes = std::int64_t{512} << 20;
/// For the frames of videos. Past it, a video keeps only the frames that cameras need at once.
inline constexpr std::int64_t max_video_bytes = std::int64_t{256} << 20;

/// Throws InputError if pictures of that many bytes are past the limit.
void check_picture_bytes(std::int64_t bytes);

/// A part of max_picture_bytes, for as long as it lives. Any thread may make one.
class Reservation {
 public:
  /// Throws InputError if that much is not left.
  explicit Reservation(std::int64_t bytes);
  ~Reservation();
  Reservation(const Reservation&) = delete;
  Reservation& operator=(const Reservation&) = delete;

 private:
  std::int64_t bytes_;
};

}  // namespace ovcam::scenes
