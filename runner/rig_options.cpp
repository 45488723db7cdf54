#include "runner/rig_options.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <stdexcept>
#include <thread>

#include <fmt/core.h>

#include "scenario/reader/reader.hpp"
#include "scenes/catalogue.hpp"
#include "support/error.hpp"
#include "support/open_files.hpp"

namespace ovcam::runner {
namespace {

/// Throws InputError if the subcommand or one of its arguments is for the other kind of camera.
void check_link(const RigOptions& options, const scenario::Scenario& scenario) {
  using enum RigOptions::Takes;
  const std::string camera =
      fmt::format("the camera of {} is the {}", scenario.file.string(), scenario.camera.bridge);
  if (scenario.camera.link() == emulator::LinkKind::usb) {
    if (options.takes == serial || options.serial.given) {
      throw InputError(fmt::format(
          "{}, which has USB and no serial port; give it `camera: {{bridge: ov528}}`, or {}",
          camera,
          options.takes == serial ? "use `ovcam serve`" : "leave out " + *options.serial.given));
    }
  } else if (options.takes == usb) {
    throw InputError(camera +
                     ", which has a serial port and no USB; use `ovcam serial` or `ovcam run`");
  } else if (options.pcap) {
    throw InputError("--pcap records USB, which a serial camera lacks; --trace shows its commands");
  } else if (options.pace == Pace::free) {
    throw InputError("a serial camera has no free clock; give --clock paced or fast");
  }
}

/// For the cameras' lines, or for their connections and the event loops that serve those.
int descriptors_for(const scenario::Scenario& scenario) {
  if (scenario.camera.link() == emulator::LinkKind::serial) {
    return 5 * scenario.cameras;
  }
  const auto processors = static_cast<int>(std::thread::hardware_concurrency());
  return scenario.cameras + 3 * std::min(scenario.cameras, processors);
}

}  // namespace

scenario::Scenario RigOptions::load_scenario() const {
  scenario::Scenario result =
      scenario_file ? scenario::read_scenario(*scenario_file) : scenario::Scenario();
  if (scene) {
    const auto stamp = result.scene.stamp;
    result.scene = scenes::spec_from_argument(*scene);
    result.scene.stamp = stamp;
  }
  result.seed = seed.value_or(result.seed);
  result.cameras = cameras.value_or(result.cameras);
  if (!scenario_file && (takes == Takes::serial || serial.given)) {
    result.camera.bridge = emulator::default_bridge(emulator::LinkKind::serial).name;
  }
  check_link(*this, result);
  require_descriptors(descriptors_for(result));
  result.camera.dialect = serial.dialect.value_or(result.camera.dialect);
  if (serial.latency_timer) {
    result.camera.latency_timer = serial.latency_timer;
  }
  if (serial.first_package_id) {
    result.camera.first_package_id = serial.first_package_id;
  }
  return result;
}

scenario::Duration RigOptions::time_limit(const scenario::Scenario& scenario) const {
  constexpr std::chrono::seconds default_limit{300};
  return timeout.value_or(scenario.timeout.value_or(default_limit));
}

}  // namespace ovcam::runner
