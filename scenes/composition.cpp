#include "scenes/composition.hpp"

#include <list>
#include <mutex>
#include <optional>

#include "scenes/memory.hpp"

namespace ovcam::scenes {
namespace {

class ComposedScene final : public Scene {
 public:
  ComposedScene(Composition parts, Size size) : parts_(std::move(parts)) {
    for (const Painter& painter : parts_.painters) {
      rests_at_ = std::max(rests_at_, painter.rests_at);
    }
    if (!parts_.painters.empty()) {
      canvas_.emplace(size);
    }
    if (canvas_ && parts_.still) {
      canvas_->picture() = parts_.still->picture;
    }
  }

  const Picture& render(Time time) override {
    const Picture& backdrop = parts_.still ? parts_.still->picture : parts_.moving->render(time);
    if (!canvas_) {
      return backdrop;
    }
    if (!parts_.still) {
      canvas_->picture() = backdrop;
    } else if (at_rest_) {
      return canvas_->picture();
    } else {
      canvas_->restore(backdrop);
    }
    for (const Painter& painter : parts_.painters) {
      painter.paint(*canvas_, time);
    }
    at_rest_ = time >= rests_at_;
    return canvas_->picture();
  }

  bool ready(Time time) override { return parts_.still || parts_.moving->ready(time); }

 private:
  Composition parts_;
  std::optional<Canvas> canvas_;
  Time rests_at_{0};
  bool at_rest_ = false;
};

struct ReservedStill {
  explicit ReservedStill(Still made)
      : still(std::move(made)),
        reservation(std::ssize(still.picture.y.samples()) + std::ssize(still.alpha.samples()) +
                    2 * std::ssize(still.picture.u.samples())) {}

  Still still;
  Reservation reservation;
};

class StillCache {
 public:
  std::shared_ptr<const Still> find(const std::string& key) {
    const std::scoped_lock lock(mutex_);
    const auto found = std::ranges::find(entries_, key, &Entry::key);
    if (found == entries_.end()) {
      return nullptr;
    }
    entries_.splice(entries_.begin(), entries_, found);
    return found->still;
  }

  void add(const std::string& key, const std::shared_ptr<const Still>& still) {
    // Bytes of luma in stills that no scene uses at present.
    std::ptrdiff_t room = 12 * 640 * 480;
    constexpr std::ptrdiff_t least_cost = 64 * 64;
    const std::scoped_lock lock(mutex_);
    entries_.push_front({key, still});
    entries_.remove_if([&](const Entry& entry) {
      return entry.still.use_count() == 1 &&
             (room -= least_cost + std::ssize(entry.still->picture.y.samples())) < 0;
    });
  }

 private:
  struct Entry {
    std::string key;
    std::shared_ptr<const Still> still;
  };

  std::mutex mutex_;
  /// The most recently used comes first.
  std::list<Entry> entries_;
};

}  // namespace

std::unique_ptr<Scene> compose(Composition composition, Size size) {
  return std::make_unique<ComposedScene>(std::move(composition), size);
}

std::shared_ptr<const Still> shared_still(const std::string& key,
                                          const std::function<Still()>& make) {
  // Never destroyed, since a loader may still run as the program ends.
  static StillCache& cache = *new StillCache;
  std::shared_ptr<const Still> still = cache.find(key);
  if (!still) {
    const auto reserved = std::make_shared<const ReservedStill>(make());
    still = {reserved, &reserved->still};
    cache.add(key, still);
  }
  return still;
}

FrameRate frame_rate(double per_second) {
  constexpr int denominator = 1'000'000;
  return {static_cast<int>(std::lround(per_second * denominator)), denominator};
}

std::int64_t frame_at(Time time, FrameRate rate) {
  const std::int64_t end = std::chrono::round<std::chrono::milliseconds>(time).count() + 1;
  // In two parts, since the whole product would overflow within weeks.
  const std::int64_t whole = end / 1000 * rate.numerator;
  const std::int64_t rest = whole % rate.denominator * 1000 + end % 1000 * rate.numerator;
  const std::int64_t divisor = std::int64_t{1000} * rate.denominator;
  return whole / rate.denominator + (rest + divisor - 1) / divisor - 1;
}

std::int64_t frame_at(Time time, const PictureEnds& ends) {
  using std::chrono::milliseconds;
  const Time moment = std::chrono::round<milliseconds>(time) + milliseconds(1) - Time(1);
  return moment / ends.back() * std::ssize(ends) +
         (std::ranges::upper_bound(ends, moment % ends.back()) - ends.begin());
}

}  // namespace ovcam::scenes
