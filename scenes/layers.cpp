#include "scenes/layers.hpp"

#include <fmt/core.h>

#include "picture/scale.hpp"
#include "scenes/files.hpp"
#include "scenes/font.hpp"

namespace ovcam::scenes {
namespace {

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
    const auto next = std::ranges::upper_bound(points_, time, {}, &Point::time);
    if (next == points_.begin() || next == points_.end()) {
      return next == points_.begin() ? next->value : points_.back().value;
    }
    const Point& last = *(next - 1);
    return last.value + (next->value - last.value) *
                            (seconds(time - last.time) / seconds(next->time - last.time));
  }

  [[nodiscard]] std::optional<double> highest() const {
    return points_.empty() ? std::nullopt
                           : std::optional(std::ranges::max(points_, {}, &Point::value).value);
  }

 private:
  struct Point {
    Time time;
    double value;
  };
  std::vector<Point> points_;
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

int nearest_pixel(double position) {
  constexpr double far = 1e8;
  return static_cast<int>(std::floor(std::clamp(position, -far, far) + 0.5));
}

/// Applies one scaler to each plane of a 4:4:4 still.
void scale_still(PlaneScaler& scaler, const Still& source, Still& target) {
  for (const auto plane : {&Picture::y, &Picture::u, &Picture::v}) {
    scaler.scale(source.picture.*plane, target.picture.*plane);
  }
  if (source.alpha.width() > 0) {
    scaler.scale(source.alpha, target.alpha);
  }
}

/// Loads the picture no larger than it will ever be shown.
std::shared_ptr<const Still> load_layer_picture(const std::filesystem::path& path, Size natural,
                                                Box largest) {
  const Size size = {std::clamp(nearest_pixel(largest.width()), 1, natural.width),
                     std::clamp(nearest_pixel(largest.height()), 1, natural.height)};
  const std::string key = fmt::format("layer {}x{} {}", size.width, size.height, file_key(path));
  return shared_still(key, [&] {
    const Still whole = read_still(path, size);
    const Size from = whole.picture.size();
    PlaneScaler scaler;
    scaler.configure(from, {0, 0, 1.0 * from.width, 1.0 * from.height}, size);
    Still shrunk;
    scale_still(scaler, whole, shrunk);
    return shrunk;
  });
}

/// Paints a picture with its edges on whole pixels. It scales only the part that is in view.
class PictureBrush {
 public:
  PictureBrush(std::shared_ptr<const Still> source, Size scene, Box largest)
      : source_(std::move(source)) {
    const Size room = {std::min(nearest_pixel(largest.width()) + 2, scene.width),
                       std::min(nearest_pixel(largest.height()) + 2, scene.height)};
    scaler_.reserve(source_->picture.size(), room);
    visible_.picture.resize(room, Chroma::yuv444);
    visible_.alpha.resize(source_->alpha.width() > 0 ? room : Size{});
  }

  void paint(Canvas& canvas, Pose pose) {
    const int left = nearest_pixel(pose.box.left);
    const int top = nearest_pixel(pose.box.top);
    const Size whole = {nearest_pixel(pose.box.width()), nearest_pixel(pose.box.height())};
    const int x = std::max(left, 0);
    const int y = std::max(top, 0);
    const Size size = {std::min(left + whole.width, canvas.size().width) - x,
                       std::min(top + whole.height, canvas.size().height) - y};
    if (size.width <= 0 || size.height <= 0 || pose.weight == 0) {
      return;
    }
    const Size from = source_->picture.size();
    const Window window = {1.0 * (x - left) * from.width / whole.width,
                           1.0 * (y - top) * from.height / whole.height,
                           1.0 * size.width * from.width / whole.width,
                           1.0 * size.height * from.height / whole.height};
    if (window != window_ || size != visible_.picture.size()) {
      window_ = window;
      scaler_.configure(from, window, size);
      scale_still(scaler_, *source_, visible_);
    }
    canvas.paste(visible_, x, y, pose.weight);
  }

 private:
  std::shared_ptr<const Still> source_;
  PlaneScaler scaler_;
  Window window_;
  Still visible_;
};

Size natural_size(const Layer& layer) {
  constexpr int shape_side = 64;
  constexpr int dot_side = 4;
  if (layer.kind == Layer::Kind::picture) {
    return check_still(layer.picture, StillCheck::header);
  }
  if (layer.kind == Layer::Kind::text) {
    return {std::max(font::width(layer.text), 1) * dot_side, font::capital_height * dot_side};
  }
  return {shape_side, shape_side};
}

}  // namespace

Painter make_layer(const Layer& layer, Size size) {
  const Size natural = natural_size(layer);
  const Motion motion(layer, size, natural);
  if (layer.kind == Layer::Kind::picture) {
    const auto brush = std::make_shared<PictureBrush>(
        load_layer_picture(layer.picture, natural, motion.largest()), size, motion.largest());
    return {[motion, brush](Canvas& canvas, Time time) { brush->paint(canvas, motion.at(time)); },
            motion.rests_at()};
  }
  const Rgb color = layer.color.value_or(Rgb{255, 255, 255});
  return {[motion, color, kind = layer.kind, text = layer.text](Canvas& canvas, Time time) {
            const auto [box, weight] = motion.at(time);
            if (kind == Layer::Kind::text) {
              canvas.text(text, box, color, weight);
            } else if (kind == Layer::Kind::ellipse) {
              canvas.ellipse(box, color, weight);
            } else {
              canvas.rectangle(box, color, weight);
            }
          },
          motion.rests_at()};
}

}  // namespace ovcam::scenes
