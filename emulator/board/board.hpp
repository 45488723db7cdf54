// The parts of a camera that do not depend on its bridge.
#pragma once

#include <string>

#include "emulator/core/clock.hpp"
#include "emulator/core/events.hpp"
#include "emulator/sccb/bus.hpp"
#include "emulator/sensor/sensor.hpp"
#include "emulator/sensor/view.hpp"

namespace ovcam::emulator {

struct Board {
  /// `name` is the camera's name in events, such as its bus ID.
  Board(std::string name, const sensor::Model& model, const sensor::Options& options)
      : events(std::move(name), clock), bus(events), sensor(model, options, view, events) {
    bus.connect(sensor);
  }

  Clock clock;
  Events events;
  sensor::View view;
  sccb::Bus bus;
  sensor::Sensor sensor;
};

}  // namespace ovcam::emulator
