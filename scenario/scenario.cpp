#include "scenario/scenario.hpp"

#include <algorithm>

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

const emulator::sensor::Model& CameraSpec::sensor_model() const {
  const emulator::sensor::Model* model = bridge_model().find_sensor(sensor);
  if (model == nullptr) {
    throw InputError(fmt::format("there is no sensor '{}'; see `ovcam list cameras`", sensor));
  }
  return *model;
}

void CameraSpec::set_bridge(const emulator::BridgeModel& model) {
  bridge = model.name;
  if (model.find_sensor(sensor) == nullptr) {
    sensor = model.sensors.front().name;
  }
}

bool Scenario::tells_cameras_apart() const {
  return !camera_list.empty() ||
         std::ranges::any_of(timeline, [](const Entry& entry) { return entry.camera.has_value(); });
}

Scenario Scenario::for_camera(int index) const {
  Scenario own = *this;
  own.camera = camera_list.empty() ? camera : camera_list.at(index);
  own.camera_list.clear();
  std::erase_if(own.timeline,
                [index](const Entry& entry) { return entry.camera.value_or(index) != index; });
  for (Entry& entry : own.timeline) {
    entry.camera.reset();
  }
  return own;
}

std::vector<const emulator::BridgeModel*> Scenario::bridges() const {
  std::vector<const emulator::BridgeModel*> models = {&camera.bridge_model()};
  for (const CameraSpec& one : camera_list) {
    if (std::ranges::count(models, &one.bridge_model()) == 0) {
      models.push_back(&one.bridge_model());
    }
  }
  return models;
}

}  // namespace ovcam::scenario
