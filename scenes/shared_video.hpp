// One video for all the cameras that play it. A thread of its own decodes each frame ahead of its
// time, with one decoder for each group of cameras that are near each other in the video.
#pragma once

#include <condition_variable>
#include <list>
#include <memory>
#include <mutex>
#include <optional>

#include "scenes/frame_cache.hpp"
#include "scenes/video.hpp"

namespace ovcam::scenes {

class SharedVideo : public std::enable_shared_from_this<SharedVideo> {
 public:
  /// The one with this source's key. Any thread may call it.
  [[nodiscard]] static std::shared_ptr<SharedVideo> of(VideoSource source);
  explicit SharedVideo(VideoSource source) : cache(source.size), source_(std::move(source)) {}

  // These need `mutex`.

  /// Call it when a position has changed or gone. The thread runs while any camera is playing.
  void wake();
  /// Null until it is decoded.
  [[nodiscard]] const FrameCache::Frame* find(std::int64_t number) const;

  std::mutex mutex;
  std::condition_variable decoded;
  FrameCache cache;
  /// Known once a decoder has opened, or has failed to.
  std::optional<Timing> timing;

 private:
  /// A decoder and how far it has got.
  struct Pass {
    std::unique_ptr<Decoder> decoder;
    std::int64_t next = 0;
  };
  struct Job {
    std::int64_t index = 0;
    /// Else it only brings a decoder to that frame, so that no camera has to wait for one to start.
    bool is_wanted = true;
  };

  void run();
  [[nodiscard]] std::optional<Job> next_job();
  /// The one that has least to skip. The end of `passes_` if all are past the frame.
  [[nodiscard]] std::list<Pass>::iterator pass_for(std::int64_t index);
  /// Decodes one frame on the way to the job's, and unlocks meanwhile.
  void work(Job job, std::unique_lock<std::mutex>& lock);
  [[nodiscard]] FrameCache::Frame black(std::string failure) const;

  VideoSource source_;
  std::condition_variable needed_;
  bool is_running_ = false;
  /// A decoder that cannot seek cannot get past a failure, so one frame stands for all from there.
  std::optional<std::int64_t> broken_from_;
  FrameCache::Frame broken_;

  // Only the thread uses these.
  /// The one that was used last comes first.
  std::list<Pass> passes_;
  FrameCache::Frame scratch_;
};

}  // namespace ovcam::scenes
