// `ovcam serial`: serves OV528 cameras on pseudo-terminals or TCP until it is told to stop.
#include <iostream>

#include "cli/command.hpp"
#include "cli/rig_arguments.hpp"
#include "cli/serving.hpp"
#include "runner/guarded_files.hpp"
#include "runner/rig.hpp"
#include "support/interrupts.hpp"

namespace ovcam::cli {
namespace {

class SerialCommand final : public Subcommand {
 public:
  std::vector<Argument> arguments() override {
    std::vector<Argument> all = rig_arguments(
        options_, {"SCENARIO", "--scene", "--cameras", "--seed", "--trace", "--vcd", "--clock"});
    all.back().help = "paced sends at the baud rate, fast never waits";
    all.back().choices = {"paced", "fast"};
    return with_control_arguments(options_.control,
                                  with_serial_arguments(options_.serial, std::move(all)));
  }

  int run() override {
    scenario::Scenario scenario = options_.load_scenario();
    runner::guard_rig(scenario, options_);
    catch_interrupts();
    runner::Rig rig(std::move(scenario), options_);
    for (const std::string& port : rig.serial_ports()) {
      std::cout << "serial port " << port << '\n';
    }
    return serve_until_interrupted(rig);
  }

 private:
  runner::RigOptions options_{.takes = runner::RigOptions::Takes::serial};
};

}  // namespace

std::unique_ptr<Subcommand> make_serial() {
  return std::make_unique<SerialCommand>();
}

}  // namespace ovcam::cli
