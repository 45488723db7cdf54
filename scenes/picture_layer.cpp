#include "scenes/picture_layer.hpp"

#include <set>

#include <fmt/format.h>

#include "picture/scale.hpp"
#include "scenes/file_info.hpp"
#include "scenes/memory.hpp"
#include "scenes/motion.hpp"
#include "support/text.hpp"

namespace ovcam::scenes {
namespace {

int nearest_pixel(double position) {
  constexpr double far = 1e8;
  return static_cast<int>(std::floor(std::clamp(position, -far, far) + 0.5));
}

Size size_in_pixels(Box box) {
  return {nearest_pixel(box.width()), nearest_pixel(box.height())};
}

/// Along one axis, the first of a picture's `samples` that can come into view, and how many can.
/// Its centre and its length in the scene stay within `centre` and `length`.
std::pair<int, int> samples_in_view(int samples, int scene, Span centre, Span length) {
  if (length.left < 1) {
    return {0, samples};
  }
  const auto sample_at = [samples](double from_centre, double shown_length) {
    return samples * (0.5 + from_centre / shown_length);
  };
  // For the rounding of its edges, and for the reach of the filter.
  const double margin = 10 * std::max(1.0, samples / length.left);
  const double first =
      std::min(sample_at(-centre.right, length.left), sample_at(-centre.right, length.right));
  const double end = std::max(sample_at(scene - centre.left, length.left),
                              sample_at(scene - centre.left, length.right));
  const int start = std::clamp(nearest_pixel(first - margin), 0, samples - 1);
  return {start, std::clamp(nearest_pixel(end + margin), start + 1, samples) - start};
}

/// What memory holds of a layer's file.
struct KeptPart {
  KeptPart(const Layer& layer, Size scene)
      : file(file_info(layer.picture)), motion(layer, scene, file->size) {
    const Box smallest = motion.smallest();
    const Box largest = motion.largest();
    const Box range = motion.range();
    const Size most = size_in_pixels(largest);
    whole = {std::clamp(most.width, 1, file->size.width),
             std::clamp(most.height, 1, file->size.height)};
    std::tie(origin.x, part.width) = samples_in_view(
        whole.width, scene.width, {range.left, range.right}, {smallest.width(), largest.width()});
    std::tie(origin.y, part.height) =
        samples_in_view(whole.height, scene.height, {range.top, range.bottom},
                        {smallest.height(), largest.height()});
    if (most != whole || size_in_pixels(smallest) != whole) {
      scaled = {std::min(most.width + 2, scene.width), std::min(most.height + 2, scene.height)};
    }
    key = fmt::format("layer {}x{} {}x{}+{}+{} {}", whole.width, whole.height, part.width,
                      part.height, origin.x, origin.y, file_key(layer.picture));
  }

  [[nodiscard]] std::int64_t pictures() const {
    return std::max<std::int64_t>(std::ssize(file->ends), 1);
  }
  [[nodiscard]] std::int64_t shared_bytes() const { return pictures() * bytes_of(part); }
  [[nodiscard]] std::int64_t own_bytes() const { return bytes_of(scaled); }

  std::shared_ptr<const FileInfo> file;
  Motion motion;
  /// The picture is shrunk to `whole`, of which `part` is kept, from `origin` on.
  Size whole;
  Size part;
  Point origin;
  /// Of each camera's own buffer. It needs none if it always shows the picture at `whole`.
  Size scaled;
  std::string key;

 private:
  [[nodiscard]] std::int64_t bytes_of(Size size) const {
    return std::int64_t{file->format == FileFormat::jpeg ? 3 : 4} * size.width * size.height;
  }
};

/// Calls `action` with each pair of planes that `source` has.
template <class Action>
void for_each_plane(const Still& source, Still& target, const Action& action) {
  for (const auto plane : {&Picture::y, &Picture::u, &Picture::v}) {
    action(source.picture.*plane, target.picture.*plane);
  }
  if (source.alpha.width() > 0) {
    action(source.alpha, target.alpha);
  }
}

/// An animation's pictures lie one below the other.
Still load_parts(const std::filesystem::path& path, const KeptPart& kept) {
  check_picture_bytes(kept.shared_bytes());
  const int count = static_cast<int>(kept.pictures());
  const auto animation = count > 1 ? open_animation(path) : nullptr;
  Still picture = animation ? Still() : read_still(path, kept.whole);
  Still parts;
  PlaneScaler scaler;
  Plane shrunk;
  for (int index = 0; index < count; ++index) {
    if (animation && !animation->read(picture)) {
      throw InputError(fmt::format("cannot read {}: picture {} of it is corrupt",
                                   printable(path.native()), index + 1));
    }
    const Size from = picture.picture.size();
    scaler.configure(from, {0, 0, 1.0 * from.width, 1.0 * from.height}, kept.whole);
    for_each_plane(picture, parts, [&](const Plane& source, Plane& target) {
      scaler.scale(source, shrunk);
      target.resize({kept.part.width, kept.part.height * count});
      for (int y = 0; y < kept.part.height; ++y) {
        std::copy_n(shrunk.row(kept.origin.y + y) + kept.origin.x, kept.part.width,
                    target.row(index * kept.part.height + y));
      }
    });
  }
  return parts;
}

/// Paints a picture with its edges on whole pixels. It scales only the part that is in view.
class PicturePainter {
 public:
  PicturePainter(const Layer& layer, Size scene)
      : kept_(layer, scene),
        reservation_(kept_.own_bytes()),
        parts_(shared_still(kept_.key, [&] { return load_parts(layer.picture, kept_); })) {
    if (kept_.scaled != Size{}) {
      scaler_.reserve(kept_.whole, kept_.scaled);
      for_each_plane(*parts_, scaled_, [&](auto&, Plane& plane) { plane.resize(kept_.scaled); });
    }
  }

  [[nodiscard]] Time rests_at() const {
    return kept_.pictures() > 1 ? Time::max() : kept_.motion.rests_at();
  }

  void paint(Canvas& canvas, Time time) {
    const Pose pose = kept_.motion.at(time);
    const int left = nearest_pixel(pose.box.left);
    const int top = nearest_pixel(pose.box.top);
    const Size shown = size_in_pixels(pose.box);
    const Point to = {std::max(left, 0), std::max(top, 0)};
    const Size size = {std::min(left + shown.width, canvas.size().width) - to.x,
                       std::min(top + shown.height, canvas.size().height) - to.y};
    if (size.width <= 0 || size.height <= 0 || pose.weight == 0) {
      return;
    }
    const int index = picture_at(time);
    const Point origin = {kept_.origin.x, kept_.origin.y - index * kept_.part.height};
    const Size whole = kept_.whole;
    if (shown == whole) {
      canvas.paste(*parts_, {to.x - left - origin.x, to.y - top - origin.y}, size, to, pose.weight);
      return;
    }
    const Window window = {1.0 * (to.x - left) * whole.width / shown.width,
                           1.0 * (to.y - top) * whole.height / shown.height,
                           1.0 * size.width * whole.width / shown.width,
                           1.0 * size.height * whole.height / shown.height};
    if (window != window_ || size != scaled_.picture.size() || index != index_) {
      window_ = window;
      index_ = index;
      scaler_.configure(whole, window, size);
      for_each_plane(*parts_, scaled_, [&](const Plane& source, Plane& target) {
        scaler_.scale(source, target, origin);
      });
    }
    canvas.paste(scaled_, {}, size, to, pose.weight);
  }

 private:
  [[nodiscard]] int picture_at(Time time) const {
    const PictureEnds& ends = kept_.file->ends;
    return ends.empty() ? 0 : static_cast<int>(frame_at(time, ends) % std::ssize(ends));
  }

  KeptPart kept_;
  Reservation reservation_;
  std::shared_ptr<const Still> parts_;
  PlaneScaler scaler_;
  // What `scaled_` shows.
  Window window_;
  int index_ = 0;
  Still scaled_;
};

}  // namespace

Painter make_picture_layer(const Layer& layer, Size size) {
  const auto painter = std::make_shared<PicturePainter>(layer, size);
  return {[painter](Canvas& canvas, Time time) { painter->paint(canvas, time); },
          painter->rests_at()};
}

std::int64_t bytes_of_picture_layers(std::span<const Layer> layers, Size size) {
  std::set<std::string> keys;
  std::int64_t bytes = 0;
  for (const Layer& layer : layers) {
    if (layer.kind == Layer::Kind::picture) {
      const KeptPart kept(layer, size);
      bytes += kept.own_bytes() + (keys.insert(kept.key).second ? kept.shared_bytes() : 0);
    }
  }
  return bytes;
}

}  // namespace ovcam::scenes
