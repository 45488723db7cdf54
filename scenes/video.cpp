#include "scenes/video.hpp"

#include <utility>

#include "scenes/composition.hpp"
#include "scenes/shared_video.hpp"

namespace ovcam::scenes {
namespace {

/// One camera's way through a video.
class VideoScene final : public Scene {
 public:
  VideoScene(VideoSource source, std::optional<FrameRate> rate, FailureReport report)
      : video_(SharedVideo::of(std::move(source))), rate_(rate), report_(std::move(report)) {
    const std::scoped_lock lock(video_->mutex);
    position_ = video_->cache.positions.emplace(video_->cache.positions.end());
  }

  ~VideoScene() override {
    const std::scoped_lock lock(video_->mutex);
    video_->cache.positions.erase(position_);
    video_->wake();
  }

  bool ready(Time time) override {
    const std::scoped_lock lock(video_->mutex);
    return ask_for(time) != nullptr;
  }

  const Picture& render(Time time) override {
    std::unique_lock lock(video_->mutex);
    const FrameCache::Frame* frame = nullptr;
    video_->decoded.wait(lock, [&] { return (frame = ask_for(time)) != nullptr; });
    position_->shown = number_at(time);
    // The camera probably keeps its pace, and so skips frames of a faster video.
    want(std::max(position_->shown + 1, number_at(time + pace_)));
    if (!frame->failure.empty()) {
      report_(frame->failure);
    }
    return frame->picture;
  }

 private:
  [[nodiscard]] std::int64_t number_at(Time time) const {
    const Timing& timing = *video_->timing;
    return rate_ || timing.ends.empty() ? frame_at(time, rate_.value_or(timing.rate))
                                        : frame_at(time, timing.ends);
  }

  const FrameCache::Frame* ask_for(Time time) {
    if (time > last_asked_) {
      pace_ = time - std::exchange(last_asked_, time);
    }
    if (!video_->timing) {
      want(0);
      return nullptr;
    }
    const std::int64_t number = number_at(time);
    const FrameCache::Frame* frame = video_->find(number);
    if (frame == nullptr || number != position_->shown || !position_->wanted) {
      want(number);
    }
    return frame;
  }

  void want(std::int64_t number) {
    if (std::exchange(position_->wanted, number) != number) {
      video_->wake();
    }
  }

  std::shared_ptr<SharedVideo> video_;
  std::list<FrameCache::Position>::iterator position_;
  std::optional<FrameRate> rate_;
  FailureReport report_;
  Time last_asked_{0};
  Time pace_{0};
};

}  // namespace

std::unique_ptr<Scene> play_video(VideoSource source, std::optional<FrameRate> rate,
                                  FailureReport report) {
  return std::make_unique<VideoScene>(std::move(source), rate, std::move(report));
}

}  // namespace ovcam::scenes
