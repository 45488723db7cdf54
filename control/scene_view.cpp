#include "control/scene_view.hpp"

#include <thread>

namespace ovcam::control {

std::vector<scenes::Cut> cuts_of(const emulator::Board& board) {
  return dynamic_cast<const scenes::Sequence&>(*board.view.scene).cuts();
}

SceneView::SceneView(camera::Camera& camera)
    : camera_(camera),
      sequence_(emulator::sensor::find_model(camera.scenario().camera.sensor)->array,
                camera.seed()) {}

const Picture* SceneView::picture() {
  using namespace std::chrono_literals;
  std::vector<scenes::Cut> cuts;
  scenes::Time now;
  camera_.inspect([&](emulator::Board& board, auto&) {
    cuts = cuts_of(board);
    now = board.clock.now();
  });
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
