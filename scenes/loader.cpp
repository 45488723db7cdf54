#include "scenes/loader.hpp"

#include <condition_variable>
#include <deque>
#include <future>
#include <mutex>
#include <thread>

#include <malloc.h>

#include "scenes/files.hpp"
#include "scenes/layers.hpp"
#include "scenes/patterns.hpp"
#include "scenes/rescale.hpp"

namespace ovcam::scenes {
namespace {

using Job = std::packaged_task<std::unique_ptr<Scene>()>;

/// One thread opens the files of all cameras in turn, so a picture that they share is decoded once
/// and only one is ever in memory at its full size.
class LoadingThread {
 public:
  static LoadingThread& instance() {
    // Never destroyed, since its thread may still run as the program ends.
    static LoadingThread& thread = *new LoadingThread;
    return thread;
  }

  /// The job is skipped if its owner has dropped it by its turn.
  void add(const std::shared_ptr<Job>& job) {
    const std::scoped_lock lock(mutex_);
    jobs_.emplace_back(job);
    changed_.notify_one();
  }

 private:
  LoadingThread() {
    std::thread([this] {
      while (true) {
        if (const std::shared_ptr<Job> job = next().lock()) {
          (*job)();
          // glibc would keep what the decoding of a large picture has freed.
          ::malloc_trim(0);
        }
      }
    }).detach();
  }

  std::weak_ptr<Job> next() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return !jobs_.empty(); });
    std::weak_ptr<Job> job = std::move(jobs_.front());
    jobs_.pop_front();
    return job;
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::weak_ptr<Job>> jobs_;
};

struct SceneRequest {
  std::shared_ptr<const Spec> spec;
  Size layout;
  Size size;
  std::uint64_t seed;
  FailureReport report;

  /// Such a scene is made on the loading thread, so that it holds up no reply.
  [[nodiscard]] bool is_slow() const {
    return !spec->file.empty() || is_slow_to_make(*spec) ||
           std::ranges::any_of(
               spec->layers, [](const Layer& layer) { return layer.kind == Layer::Kind::picture; });
  }

  std::unique_ptr<Scene> operator()() const {
    try {
      const Spec own = rescaled(*spec, layout, size);
      Composition parts =
          own.file.empty() ? make_pattern(own, size, seed) : open_file(own, size, report);
      for (const Layer& layer : own.layers) {
        parts.painters.push_back(make_layer(layer, size));
      }
      return compose(std::move(parts), size);
    } catch (const std::exception& failure) {
      report(failure.what());
      return compose(make_pattern({.pattern = "solid", .color = Rgb{}}, size, seed), size);
    }
  }
};

class LazyScene final : public Scene {
 public:
  explicit LazyScene(SceneRequest request) : request_(std::move(request)) {}

  bool ready(Time time) override {
    if (!scene_) {
      if (!request_.is_slow()) {
        return true;
      }
      if (result().wait_for(Time{0}) != std::future_status::ready) {
        return false;
      }
      scene_ = result().get();
    }
    return scene_->ready(time);
  }

  const Picture& render(Time time) override {
    open();
    return scene_->render(time);
  }

  void open() override {
    if (!scene_) {
      scene_ = request_.is_slow() ? result().get() : request_();
    }
  }

 private:
  std::future<std::unique_ptr<Scene>>& result() {
    if (!job_) {
      job_ = std::make_shared<Job>(request_);
      result_ = job_->get_future();
      LoadingThread::instance().add(job_);
    }
    return result_;
  }

  SceneRequest request_;
  std::shared_ptr<Job> job_;
  std::future<std::unique_ptr<Scene>> result_;
  std::unique_ptr<Scene> scene_;
};

}  // namespace

std::unique_ptr<Scene> load_scene(std::shared_ptr<const Spec> spec, Size layout, Size size,
                                  std::uint64_t seed, FailureReport report) {
  return std::make_unique<LazyScene>(
      SceneRequest{std::move(spec), layout, size, seed, std::move(report)});
}

}  // namespace ovcam::scenes
