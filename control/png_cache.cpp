#include "control/png_cache.hpp"

#include <algorithm>

#include "host/any_frame.hpp"
#include "host/error.hpp"
#include "picture/png.hpp"

namespace ovcam::control {

Response PngCache::Png::of(const Picture& next) {
  if (next != picture) {
    const Bytes bytes = encode_png(next, PngGoal::fast);
    file.assign(bytes.begin(), bytes.end());
    picture = next;
  }
  return {.content_type = "image/png", .body = file};
}

PngCache::Cached& PngCache::cached_for(const camera::Camera& camera) {
  constexpr std::size_t most_cameras = 4;
  const auto found = std::ranges::find(cached_, &camera, &Cached::camera);
  if (found != cached_.end()) {
    cached_.splice(cached_.begin(), cached_, found);
  } else {
    cached_.emplace_front().camera = &camera;
  }
  if (cached_.size() > most_cameras) {
    cached_.pop_back();
  }
  return cached_.front();
}

Response PngCache::frame_png(camera::Camera& camera) {
  const std::scoped_lock lock(mutex_);
  std::optional<Picture> picture;
  const std::optional<EncodedFrame> frame = camera.last_frame();
  try {
    if (frame) {
      picture = host::decode_any(*frame);
    }
  } catch (const host::CameraError& error) {
    throw Refusal(Status::conflict, std::string("the last frame is damaged: ") + error.what());
  }
  if (!picture) {
    throw Refusal(Status::not_found,
                  "no whole frame has reached a host yet; attach one and start its stream");
  }
  Response response = cached_for(camera).frame.of(*picture);
  response.headers = {{"Frame-Format", frame->format.name},
                      {"Frame-Compressed", frame->format.compressed ? "true" : "false"}};
  return response;
}

Response PngCache::scene_png(camera::Camera& camera, Lighting lighting) {
  const std::scoped_lock lock(mutex_);
  Cached& cached = cached_for(camera);
  const Picture* picture =
      (cached.view ? *cached.view : cached.view.emplace(camera)).picture(lighting);
  if (picture == nullptr) {
    throw Refusal(Status::unavailable, "the scene's files are still loading; ask again",
                  {{"Retry-After", "1"}});
  }
  return (lighting == Lighting::lit ? cached.lit_scene : cached.scene).of(*picture);
}

}  // namespace ovcam::control
