#include "scenario/scenario.hpp"

#include <fmt/format.h>

#include "support/error.hpp"

namespace ovcam::scenario {

const emulator::BridgeModel& CameraSpec::bridge_model() const {
  const emulator::BridgeModel* model = emulator::find_bridge(bridge);
  if (model == nullptr) {
    throw InputError(fmt::format("there is no bridge '{}'; see `ovcam list cameras`", bridge));
  }
  return *model;
}

}  // namespace ovcam::scenario
