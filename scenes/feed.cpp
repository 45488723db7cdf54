#include "scenes/feed.hpp"

#include <condition_variable>
#include <mutex>
#include <thread>

#include "scenes/composition.hpp"

namespace ovcam::scenes {
namespace {

/// What the stream's thread and the loading thread share.
struct Handover {
  std::mutex mutex;
  std::condition_variable changed;
  bool stop = false;
  /// Known once the reel is open.
  std::optional<FrameRate> rate;
  std::int64_t wanted = 0;
  /// The frame in `ahead`, which belongs to the loading thread while this differs from `wanted`.
  std::int64_t loaded = -1;
  Picture ahead;
};

void run_reel(Handover& shared, const std::function<std::unique_ptr<Reel>()>& open, Size size,
              std::optional<FrameRate> rate, const FailureReport& report) {
  std::unique_ptr<Reel> reel;
  try {
    reel = open();
    rate = rate.value_or(reel->rate());
  } catch (const std::exception& failure) {
    report(failure.what());
    reel.reset();
  }
  std::unique_lock lock(shared.mutex);
  shared.rate = rate.value_or(FrameRate{});
  while (!shared.stop) {
    const std::int64_t frame = shared.wanted;
    shared.loaded = -1;
    lock.unlock();
    try {
      if (reel) {
        reel->load(frame, shared.ahead);
      }
    } catch (const std::exception& failure) {
      report(failure.what());
      shared.ahead = Picture(size, Chroma::yuv422);
    }
    lock.lock();
    shared.loaded = frame;
    shared.changed.notify_all();
    shared.changed.wait(lock, [&] { return shared.stop || shared.wanted != shared.loaded; });
  }
}

class Feed final : public Scene {
 public:
  Feed(std::shared_ptr<Handover> shared, Size size)
      : shared_(std::move(shared)), shown_(size, Chroma::yuv422) {}

  // The thread ends by itself: joining it here could mean waiting for the disk.
  ~Feed() override {
    const std::scoped_lock lock(shared_->mutex);
    shared_->stop = true;
    shared_->changed.notify_all();
  }

  bool ready(Time time) override {
    const std::scoped_lock lock(shared_->mutex);
    return ask_for(time);
  }

  const Picture& render(Time time) override {
    std::unique_lock lock(shared_->mutex);
    shared_->changed.wait(lock, [&] { return ask_for(time); });
    const std::int64_t frame = frame_at(time, *shared_->rate);
    if (frame != shown_frame_) {
      std::swap(shown_, shared_->ahead);
      shared_->loaded = std::exchange(shown_frame_, frame);
    }
    // The camera probably keeps its pace, and so skips frames of a faster video.
    want(std::max(frame + 1, frame_at(time + pace_, *shared_->rate)));
    return shown_;
  }

 private:
  bool ask_for(Time time) {
    if (time > last_asked_) {
      pace_ = time - std::exchange(last_asked_, time);
    }
    if (!shared_->rate) {
      return false;
    }
    const std::int64_t frame = frame_at(time, *shared_->rate);
    if (frame == shown_frame_) {
      return true;
    }
    want(frame);
    return shared_->loaded == frame;
  }

  void want(std::int64_t frame) {
    if (std::exchange(shared_->wanted, frame) != frame) {
      shared_->changed.notify_all();
    }
  }

  std::shared_ptr<Handover> shared_;
  Picture shown_;
  std::int64_t shown_frame_ = -1;
  Time last_asked_{0};
  Time pace_{0};
};

}  // namespace

std::unique_ptr<Scene> make_feed(std::function<std::unique_ptr<Reel>()> open, Size size,
                                 std::optional<FrameRate> rate, FailureReport report) {
  const auto shared = std::make_shared<Handover>();
  shared->ahead = Picture(size, Chroma::yuv422);
  auto feed = std::make_unique<Feed>(shared, size);
  std::thread([shared, open = std::move(open), size, rate, report = std::move(report)] {
    run_reel(*shared, open, size, rate, report);
  }).detach();
  return feed;
}

}  // namespace ovcam::scenes
