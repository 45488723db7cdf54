#include "cli/rig_options.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <stdexcept>

#include "scenario/reader/reader.hpp"
#include "scenario/reader/scalars.hpp"
#include "scenes/catalogue.hpp"

namespace ovcam::cli {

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
  return result;
}

scenario::Duration RigOptions::time_limit(const scenario::Scenario& scenario) const {
  constexpr std::chrono::seconds default_limit{300};
  return timeout.value_or(scenario.timeout.value_or(default_limit));
}

}  // namespace ovcam::cli
