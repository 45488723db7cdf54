#include "control/gallery.hpp"

#include <algorithm>

#include "control/message.hpp"
#include "host/error.hpp"
#include "picture/png.hpp"

namespace ovcam::control {

const std::string& Gallery::Png::of(const Picture& next) {
  if (next != picture) {
    const Bytes bytes = encode_png(next, PngGoal::fast);
    file.assign(bytes.begin(), bytes.end());
    picture = next;
  }
  return file;
}

Gallery::Shelf& Gallery::shelf_of(const camera::Camera& camera) {
  constexpr std::size_t most_shelves = 4;
  const auto found = std::ranges::find(shelves_, &camera, &Shelf::camera);
  if (found != shelves_.end()) {
    shelves_.splice(shelves_.begin(), shelves_, found);
  } else {
    shelves_.emplace_front().camera = &camera;
  }
  if (shelves_.size() > most_shelves) {
    shelves_.pop_back();
  }
  return shelves_.front();
}

std::string Gallery::frame_png(camera::Camera& camera, const FrameView& frames) {
  const std::scoped_lock lock(mutex_);
  std::optional<Picture> picture;
  try {
    picture = frames.picture();
  } catch (const host::CameraError& error) {
    throw Refusal(Status::conflict, std::string("the last frame is damaged: ") + error.what());
  }
  if (!picture) {
    throw Refusal(Status::not_found,
                  "no whole frame has reached a host yet; attach one and start its stream");
  }
  return shelf_of(camera).frame.of(*picture);
}

std::string Gallery::scene_png(camera::Camera& camera) {
  const std::scoped_lock lock(mutex_);
  Shelf& shelf = shelf_of(camera);
  const Picture* picture = (shelf.view ? *shelf.view : shelf.view.emplace(camera)).picture();
  if (picture == nullptr) {
    throw Refusal(Status::unavailable, "the scene's files are still loading; ask again",
                  {{"Retry-After", "1"}});
  }
  return shelf.scene.of(*picture);
}

}  // namespace ovcam::control
