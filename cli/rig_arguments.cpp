#include "cli/rig_arguments.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <stdexcept>

#include <fmt/format.h>

#include "emulator/ov528/firmware/dialects.hpp"
#include "emulator/ov528/serial_interface.hpp"
#include "scenario/reader/limits.hpp"
#include "scenario/reader/scalars.hpp"
#include "support/error.hpp"

namespace ovcam::cli {
namespace {

void add_noted(std::vector<Argument>& all, Argument argument, std::optional<std::string>& given) {
  argument.take = [&given, name = argument.name, take = argument.take](const std::string& text) {
    given = name;
    take(text);
  };
  all.push_back(std::move(argument));
}

std::vector<std::string> bridge_names() {
  std::vector<std::string> names;
  for (const emulator::BridgeModel& bridge : emulator::bridges()) {
    names.emplace_back(bridge.name);
  }
  return names;
}

}  // namespace

scenario::Duration parse_time_option(const std::string& text) {
  const bool bare = text.find_first_not_of("0123456789.") == std::string::npos;
  return scenario::reader::parse_time(bare ? text + "s" : text, {}, scenario::reader::max_time);
}

std::vector<Argument> rig_arguments(runner::RigOptions& options,
                                    const std::vector<std::string_view>& names) {
  static const std::map<std::string, Pace> paces = {
      {"paced", Pace::paced}, {"free", Pace::free}, {"fast", Pace::fast}};
  const std::vector<Argument> all = {
      {"SCENARIO", "", "A scenario file (YAML)", store(options.scenario_file)},
      {"--scene", "NAME|FILE", "A pattern (see `ovcam list scenes`), picture, folder or video",
       store(options.scene)},
      {"--bridge", "NAME",
       "The camera's bridge, in place of the scenario's; uvc is a standard webcam",
       store(options.bridge), bridge_names()},
      {"--seed", "N", "The seed, in place of the scenario's",
       store_number(options.seed, 0, std::numeric_limits<std::uint64_t>::max())},
      {"--cameras", "N", "How many cameras; their bus IDs are 1-1 to 1-N",
       store_number(options.cameras, 1, scenario::max_cameras)},
      {"--timeout", "TIME",
       "Fail a command that runs longer, in seconds or with a unit; 0 is never. "
       "Default: the scenario's, or 300",
       [&options](const std::string& text) { options.timeout = parse_time_option(text); }},
      {"--listen", "ADDR:PORT", "Where USB/IP listens (127.0.0.1:3240); port 0 picks a free one",
       [&options](const std::string& text) { options.listen = Address::parse(text); }},
      {"--clock",
       "MODE",
       "paced keeps to real time but waits for a slow host; free does not wait, so that a slow "
       "host loses packets; fast runs as fast as it can",
       [&options](const std::string& name) { options.pace = paces.at(name); },
       {"paced", "free", "fast"}},
      {"--speed", "FACTOR",
       "Run the camera at this share of real time, such as 0.25, with the same bytes",
       [&options](const std::string& text) {
         options.speed = scenario::reader::parse_real(text, 0.001, 100);
       }},
      {"--usbredir", "ADDR:PORT",
       "Also listen for QEMU's usb-redir device; each connection gets the first free camera",
       [&options](const std::string& text) { options.usbredir = Address::parse(text); }},
      {"--trace", "FILE", "Write every event, as JSON Lines", store(options.trace)},
      {"--pcap", "FILE", "Write the USB traffic, for Wireshark", store(options.pcap)},
      {"--vcd", "FILE", "Write the first camera's SCCB wires, for sigrok or GTKWave",
       store(options.vcd)},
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

std::vector<Argument> with_control_arguments(runner::ControlOptions& options,
                                             std::vector<Argument> others) {
  others.insert(
      others.end(),
      {{"--control", "ADDR:PORT", "Serve the HTTP API and the inspector; port 0 picks a free one",
        [&options](const std::string& text) { options.address = Address::parse(text); }},
       {"--control-token", "TOKEN",
        fmt::format("A token that HTTP clients must give. An address other than loopback needs "
                    "one. Default: ${}",
                    runner::token_variable),
        store(options.token)},
       {.name = "--control-host",
        .value_name = "NAME",
        .help = "Another name by which HTTP clients know this machine",
        .take = append_to(options.host_names),
        .repeats = true},
       {.name = "--scene-folder",
        .value_name = "DIR",
        .help = "Let the HTTP API use scene files from this folder, beside the scenario's own",
        .take =
            [&options](const std::string& folder) {
              if (std::error_code ignored; !std::filesystem::is_directory(folder, ignored)) {
                throw InputError(fmt::format("there is no folder '{}'; check the path", folder));
              }
              options.scene_folders.emplace_back(folder);
            },
        .repeats = true}});
  return others;
}

std::vector<Argument> with_dialect_argument(runner::SerialOptions& options,
                                            std::vector<Argument> others) {
  const auto names = emulator::ov528::dialect_names();
  add_noted(others,
            {"--dialect",
             "NAME",
             "The serial module to act as, in place of the scenario's. Default: c328",
             store(options.dialect),
             {names.begin(), names.end()}},
            options.given);
  return others;
}

std::vector<Argument> with_serial_arguments(runner::SerialOptions& options,
                                            std::vector<Argument> others) {
  constexpr int slowest = 300;
  const std::vector<Argument> own = {
      {"--first-package-id", "0|1", "The ID of the first package, in place of the dialect's",
       store_number(options.first_package_id, 0, 1)},
      {"--latency-timer", "TIME",
       "Give the client its bytes in bursts, as a USB adapter does: a burst leaves this long after "
       "its first byte came",
       [&options](const std::string& text) {
         options.latency_timer =
             scenario::reader::parse_time(text, {}, scenario::max_latency_timer);
       }},
      {"--link", "PATH", "Keep a symbolic link to the pseudo-terminal here", store(options.link)},
      {"--listen", "[ADDR:]PORT",
       "Serve the line on TCP (127.0.0.1), not on a pseudo-terminal; port 0 picks a free one",
       [&options](const std::string& text) {
         const bool bare = text.find_first_not_of("0123456789") == std::string::npos;
         options.listen = Address::parse(bare ? Address().host + ':' + text : text);
       }},
      {"--bus",
       "BUS",
       "With --listen: the chip's interface. Default: rs232",
       [&options](const std::string& name) {
         options.bus = name == "4-wire" ? serial::Bus::four_wire : serial::Bus::rs232;
       },
       {"rs232", "4-wire"}},
      {"--baud", "N",
       "The baud rate for a host that sets none (default: 115200), or the clock of the 4-wire bus "
       "(default: 2000000)",
       store_number(options.baud, slowest, emulator::ov528::undivided_baud)},
  };
  others = with_dialect_argument(options, std::move(others));
  for (const Argument& argument : own) {
    add_noted(others, argument, options.given);
  }
  return others;
}

}  // namespace ovcam::cli
