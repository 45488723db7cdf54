// `ovcam serve`: exports cameras over USB/IP and usbredir until it is told to stop.
#include <iostream>

#include "cli/command.hpp"
#include "cli/rig_arguments.hpp"
#include "cli/serving.hpp"
#include "protocol/usbip/codec.hpp"
#include "runner/guarded_files.hpp"
#include "runner/rig.hpp"
#include "support/interrupts.hpp"

namespace ovcam::cli {
namespace {

class ServeCommand final : public Subcommand {
 public:
  std::vector<Argument> arguments() override {
    return with_control_arguments(
        options_.control, rig_arguments(options_, {"SCENARIO", "--listen", "--usbredir", "--bridge",
                                                   "--scene", "--cameras", "--clock", "--speed",
                                                   "--seed", "--trace", "--pcap", "--vcd"}));
  }

  int run() override {
    scenario::Scenario scenario = options_.load_scenario();
    runner::guard_rig(scenario, options_);
    catch_interrupts();
    runner::Rig rig(std::move(scenario), options_);
    std::cout << "listening on " << rig.address().text() << '\n';
    return serve_until_interrupted(rig);
  }

 private:
  runner::RigOptions options_{.listen = {.port = usbip::default_port}};
};

}  // namespace

std::unique_ptr<Subcommand> make_serve() {
  return std::make_unique<ServeCommand>();
}

}  // namespace ovcam::cli
