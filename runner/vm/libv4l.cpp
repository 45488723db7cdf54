#include "runner/vm/libv4l.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace ovcam::vm {

bool needs_libv4l(const emulator::BridgeModel* bridge) {
  return bridge->link == emulator::LinkKind::usb &&
         std::ranges::count(bridge->seams, emulator::SeamKind::video_class) == 0;
}

std::optional<std::string> format_advice(const Plan& plan, runner::Rig::Cameras cameras) {
  const emulator::BridgeModel* unread = nullptr;
  for (const auto& camera : cameras) {
    const scenario::Tally tally = camera->status().tally;
    if (tally.frames_sent > 0 || tally.faults_fired > 0) {
      return std::nullopt;
    }
    const emulator::BridgeModel* bridge = &camera->scenario().camera.bridge_model();
    unread = needs_libv4l(bridge) ? bridge : unread;
  }
  if (unread == nullptr) {
    return std::nullopt;
  }
  const auto standard = std::ranges::find_if(emulator::bridges(), [](const auto& bridge) {
    return bridge.link == emulator::LinkKind::usb && !needs_libv4l(&bridge);
  });
  return fmt::format(
      "the command took no frame, and few applications read the format of the {}; try the "
      "standard webcam, --bridge {}{}",
      unread->name, standard->name, plan.preload.empty() ? ", or --libv4l" : "");
}

}  // namespace ovcam::vm
