// The parts of a camera that do not depend on its bridge.
#pragma once

#include <memory>
#include <string>

#include "emulator/core/clock.hpp"
#include "emulator/core/events.hpp"
#include "emulator/sccb/bus.hpp"
#include "emulator/sensor/sensor.hpp"
#include "emulator/sensor/view.hpp"

namespace ovcam::emulator {

struct Board {
  /// `name` is the camera's name in events, such as its bus ID.
  Board(std::string name, const sensor::Model& model, const sensor::Options& options);

  Clock clock;
  Events events;
  sensor::View view;
  sccb::Bus bus;
  std::unique_ptr<sensor::ImageSensor> fitted_sensor;
  sensor::ImageSensor& sensor;
};

}  // namespace ovcam::emulator
