#include "control/scene_view.hpp"

#include <thread>

namespace ovcam::control {

SceneView::SceneView(camera::Camera& camera)
    : camera_(camera),
      sequence_(emulator::sensor::find_model(camera.scenario().camera.sensor)->array,
                camera.seed()) {}

const Picture* SceneView::picture() {
  using namespace std::chrono_literals;
  // In this order, so that no cut starts after `now`.
  const std::vector<scenes::Cut> cuts = camera_.cuts();
  const scenes::Time now = camera_.status().time;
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
  return &sequence_.render(now);
}

}  // namespace ovcam::control
