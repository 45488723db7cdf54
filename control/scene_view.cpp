#include "control/scene_view.hpp"

#include <thread>

#include "emulator/sensor/amplifier.hpp"
#include "emulator/sensor/lighting.hpp"

namespace ovcam::control {

SceneView::SceneView(camera::Camera& camera)
    : camera_(camera), sequence_(camera.scenario().camera.sensor_model().array, camera.seed()) {}

const Picture* SceneView::picture(Lighting lighting) {
  using namespace std::chrono_literals;
  // In this order, so that no cut starts after `now`.
  const std::vector<scenes::Cut> cuts = camera_.cuts();
  const scenes::Time now = camera_.status().time;
  Size size;
  camera_.inspect([&](emulator::Board& board, auto&) { size = board.sensor.scene_size(); });
  sequence_.resize(size);
  for (const scenes::Cut& cut : cuts) {
    if (cut.number > last_cut_) {
      sequence_.cut(cut.spec, cut.start, cut.fade);
      last_cut_ = cut.number;
    }
  }
  const auto deadline = std::chrono::steady_clock::now() + 2s;
  while (!sequence_.ready(now)) {
    if (std::chrono::steady_clock::now() > deadline) {
      return nullptr;
    }
    std::this_thread::sleep_for(2ms);
  }
  const Picture& drawn = sequence_.render(now);
  if (lighting == Lighting::as_drawn) {
    return &drawn;
  }
  emulator::sensor::Light light;
  camera_.inspect([&](emulator::Board& board, auto&) { light = board.view.light; });
  const emulator::sensor::Balance tint = tint_of(light);
  lit_ = drawn;
  for (int y = 0; y < lit_.y.height(); ++y) {
    emulator::sensor::amplify({lit_, y},
                              {light.level * tint.red, light.level, light.level * tint.blue});
  }
  return &lit_;
}

}  // namespace ovcam::control
