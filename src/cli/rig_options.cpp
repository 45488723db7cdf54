#include "cli/rig_options.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <stdexcept>

#include <fmt/core.h>

#include "scenario/reader/reader.hpp"
#include "scenario/reader/scalars.hpp"
#include "scenes/catalogue.hpp"
#include "support/error.hpp"

namespace ovcam::cli {
namespace {

/// Throws InputError if the subcommand or one of its arguments is for the other kind of camera.
void check_link(const RigOptions& options, const scenario::Scenario& scenario) {
  using enum RigOptions::Takes;
  const std::string camera =
      fmt::format("the camera of {} is the {}", scenario.file.string(), scenario.camera.bridge);
  if (!scenario.camera.is_serial()) {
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
  } else if (options.pace == usbip::Pace::free) {
    throw InputError("a serial camera has no free clock; give --clock paced or fast");
  }
}

}  // namespace

std::vector<Argument> RigOptions::arguments(const std::vector<std::string_view>& names) {
  static const std::map<std::string, usbip::Pace> paces = {
      {"paced", usbip::Pace::paced}, {"free", usbip::Pace::free}, {"fast", usbip::Pace::fast}};
  const std::vector<Argument> all = {
      {"SCENARIO", "", "A scenario file (YAML)", store(scenario_file)},
      {"--scene", "NAME|FILE", "A pattern (see `ovcam list scenes`), picture, folder or video",
       store(scene)},
      {"--seed", "N", "The seed, in place of the scenario's",
       store_number(seed, 0, std::numeric_limits<std::uint64_t>::max())},
      {"--cameras", "N", "How many cameras; their bus IDs are 1-1 to 1-N",
       store_number(cameras, 1, scenario::max_cameras)},
      {"--timeout", "TIME",
       "Fail a command that runs longer, in seconds or with a unit; 0 is never. "
       "Default: the scenario's, or 300",
       [this](const std::string& text) {
         const bool bare = text.find_first_not_of("0123456789.") == std::string::npos;
         timeout =
             scenario::reader::parse_time(bare ? text + "s" : text, {}, scenario::reader::max_time);
       }},
      {"--listen", "ADDR:PORT", "Where USB/IP listens (127.0.0.1:3240); port 0 picks a free one",
       [this](const std::string& text) { listen = Address::parse(text); }},
      {"--clock",
       "MODE",
       "paced waits for a slow host, free runs on like hardware, fast never waits",
       [this](const std::string& name) { pace = paces.at(name); },
       {"paced", "free", "fast"}},
      {"--trace", "FILE", "Write every event, as JSON Lines", store(trace)},
      {"--pcap", "FILE", "Write the USB traffic, for Wireshark", store(pcap)},
      {"--vcd", "FILE", "Write the first camera's SCCB wires, for sigrok or GTKWave", store(vcd)},
  };
  std::vector<Argument> chosen;
  for (const std::string_view name : names) {
    const auto found = std::ranges::find(all, name, &Argument::name);
    if (found == all.end()) {
      throw std::logic_error("no shared argument is called " + std::string(name));
    }
    chosen.push_back(*found);
  }
  return chosen;
}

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
    result.camera.bridge = scenario::serial_bridge;
  }
  check_link(*this, result);
  result.camera.dialect = serial.dialect.value_or(result.camera.dialect);
  if (serial.first_package_id) {
    result.camera.first_package_id = serial.first_package_id;
  }
  return result;
}

scenario::Duration RigOptions::time_limit(const scenario::Scenario& scenario) const {
  constexpr std::chrono::seconds default_limit{300};
  return timeout.value_or(scenario.timeout.value_or(default_limit));
}

}  // namespace ovcam::cli
