// `ovcam serial`: serves OV528 cameras on pseudo-terminals or TCP until it is told to stop.
#include <iostream>

#include "cli/command.hpp"
#include "cli/rig.hpp"
#include "support/interrupts.hpp"

namespace ovcam::cli {
namespace {

class Serial final : public Command {
 public:
  std::vector<Argument> arguments() override {
    std::vector<Argument> all = options_.arguments(
        {"SCENARIO", "--scene", "--cameras", "--seed", "--trace", "--vcd", "--clock"});
    all.back().help = "paced sends at the baud rate, fast never waits";
    all.back().choices = {"paced", "fast"};
    return options_.control.arguments_after(options_.serial.arguments_after(std::move(all)));
  }

  int run() override {
    scenario::Scenario scenario = options_.load_scenario();
    catch_interrupts();
    Rig rig(std::move(scenario), options_);
    for (const std::string& port : rig.serial_ports()) {
      std::cout << "serial port " << port << '\n';
    }
    return rig.serve_until_interrupted();
  }

 private:
  RigOptions options_{.takes = RigOptions::Takes::serial};
};

}  // namespace

std::unique_ptr<Command> make_serial() {
  return std::make_unique<Serial>();
}

}  // namespace ovcam::cli
