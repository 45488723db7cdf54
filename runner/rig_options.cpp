#include "runner/rig_options.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <stdexcept>
#include <thread>

#include <fmt/format.h>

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
      fmt::format("the camera of {} is the {}",
                  options.bridge ? "--bridge" : scenario.file.string(), scenario.camera.bridge);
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
  } else if (options.speed) {
    throw InputError("a serial camera goes at the rate of its line; leave out --speed");
  } else if (options.pcap) {
    throw InputError("--pcap records USB, which a serial camera lacks; --trace shows its commands");
  } else if (options.pace == Pace::free) {
    throw InputError("a serial camera has no free clock; give --clock paced or fast");
  }
}

void check_clock(const RigOptions& options) {
  if (options.speed && options.pace == Pace::fast) {
    throw InputError("the fast clock has no speed to set; leave out --speed or --clock");
  }
  if (options.usbredir && (options.pace != Pace::paced || options.speed > 1)) {
    throw InputError(
        "QEMU drops what comes faster than real time, so --usbredir needs the paced clock and a "
        "--speed of at most 1");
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

void change_count(scenario::Scenario& scenario, int cameras) {
  if (!scenario.camera_list.empty() && cameras != scenario.cameras) {
    throw InputError(fmt::format("{} lists its cameras; leave out --cameras", scenario.title()));
  }
  for (const scenario::Entry& entry : scenario.timeline) {
    if (entry.camera >= cameras) {
      throw InputError(fmt::format(
          "the entry on line {} of {} is for the camera {}; give --cameras {} or more", entry.line,
          scenario.title(), usb::busid_of(*entry.camera), *entry.camera + 1));
    }
  }
  scenario.cameras = cameras;
}

/// Reads it again, so that what the new bridge lacks is refused as it would be in a file.
void change_bridge(scenario::Scenario& scenario, const emulator::BridgeModel& bridge) {
  if (scenario.bridges() == std::vector{&bridge}) {
    return;
  }
  if (!scenario.camera_list.empty()) {
    throw InputError(fmt::format("{} lists its cameras; leave out --bridge", scenario.title()));
  }
  scenario::CameraSpec camera{.sensor = scenario.camera.sensor, .optics = scenario.camera.optics};
  camera.set_bridge(bridge);
  scenario.camera = camera;
  try {
    std::ignore = scenario::read_scenario_text(
        scenario::write_scenario(scenario, scenario::Paths::absolute), {}, "");
  } catch (const scenario::ScenarioError& error) {
    throw InputError(fmt::format("{} does not work with --bridge {}: {}", scenario.title(),
                                 bridge.name, error.problems().front().message));
  }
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
  if (cameras) {
    change_count(result, *cameras);
  }
  if (!scenario_file && (takes == Takes::serial || serial.given)) {
    result.camera.bridge = emulator::default_bridge(emulator::LinkKind::serial).name;
  }
  if (bridge) {
    change_bridge(result, *emulator::find_bridge(*bridge));
  }
  check_link(*this, result);
  check_clock(*this);
  require_descriptors(descriptors_for(result));
  const auto override = [this](scenario::CameraSpec& camera) {
    camera.dialect = serial.dialect.value_or(camera.dialect);
    camera.latency_timer = serial.latency_timer ? serial.latency_timer : camera.latency_timer;
    camera.first_package_id =
        serial.first_package_id ? serial.first_package_id : camera.first_package_id;
  };
  override(result.camera);
  std::ranges::for_each(result.camera_list, override);
  return result;
}

scenario::Duration RigOptions::time_limit(const scenario::Scenario& scenario) const {
  constexpr std::chrono::seconds default_limit{300};
  return timeout.value_or(scenario.timeout.value_or(default_limit));
}

}  // namespace ovcam::runner
