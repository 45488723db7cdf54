// Where a layer is at each time, by its keyframes.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "scenes/composition.hpp"
#include "scenes/spec.hpp"

namespace ovcam::scenes {

/// One property of a layer through time.
class Track {
 public:
  Track(const Layer& layer, std::optional<double> Placement::* property) {
    if (layer.placement.*property) {
      points_.push_back({Time{0}, *(layer.placement.*property)});
    }
    for (const Keyframe& keyframe : layer.keyframes) {
      if (keyframe.placement.*property) {
        points_.push_back({keyframe.at, *(keyframe.placement.*property)});
      }
    }
  }

  [[nodiscard]] std::optional<double> at(Time time) const {
    if (points_.empty()) {
      return std::nullopt;
    }
    const auto next = std::ranges::upper_bound(points_, time, {}, &Sample::time);
    if (next == points_.begin() || next == points_.end()) {
      return next == points_.begin() ? next->value : points_.back().value;
    }
    const Sample& last = *(next - 1);
    return last.value + (next->value - last.value) *
                            (seconds(time - last.time) / seconds(next->time - last.time));
  }

  [[nodiscard]] std::optional<double> highest() const {
    return points_.empty() ? std::nullopt
                           : std::optional(std::ranges::max(points_, {}, &Sample::value).value);
  }

  [[nodiscard]] std::optional<double> lowest() const {
    return points_.empty() ? std::nullopt
                           : std::optional(std::ranges::min(points_, {}, &Sample::value).value);
  }

 private:
  struct Sample {
    Time time;
    double value;
  };
  std::vector<Sample> points_;
};

struct Pose {
  Box box;
  int weight = opaque;
};

class Motion {
 public:
  /// The layer has the `natural` size unless it says otherwise.
  Motion(const Layer& layer, Size scene, Size natural)
      : x_(layer, &Placement::x),
        y_(layer, &Placement::y),
        width_(layer, &Placement::width),
        height_(layer, &Placement::height),
        opacity_(layer, &Placement::opacity),
        scene_(scene),
        natural_(natural),
        end_(layer.keyframes.empty() ? Time{0} : layer.keyframes.back().at),
        loops_(layer.loop && end_ > Time{0}) {}

  [[nodiscard]] Pose at(Time time) const {
    time = loops_ ? time % end_ : time;
    return {box(x_.at(time).value_or(scene_.width / 2.0), y_.at(time).value_or(scene_.height / 2.0),
                width_.at(time), height_.at(time)),
            static_cast<int>(std::lround(opacity_.at(time).value_or(1) * opaque))};
  }

  [[nodiscard]] Box largest() const { return box(0, 0, width_.highest(), height_.highest()); }
  [[nodiscard]] Box smallest() const { return box(0, 0, width_.lowest(), height_.lowest()); }
  /// Its centre stays within this.
  [[nodiscard]] Box range() const {
    const double x = scene_.width / 2.0;
    const double y = scene_.height / 2.0;
    return {x_.lowest().value_or(x), y_.lowest().value_or(y), x_.highest().value_or(x),
            y_.highest().value_or(y)};
  }
  [[nodiscard]] Time rests_at() const { return loops_ ? Time::max() : end_; }

 private:
  [[nodiscard]] Box box(double x, double y, std::optional<double> width,
                        std::optional<double> height) const {
    const double tall =
        height.value_or(width.value_or(natural_.width) * natural_.height / natural_.width);
    return Box::around(x, y, width.value_or(tall * natural_.width / natural_.height), tall);
  }

  Track x_;
  Track y_;
  Track width_;
  Track height_;
  Track opacity_;
  Size scene_;
  Size natural_;
  Time end_;
  bool loops_;
};

}  // namespace ovcam::scenes
