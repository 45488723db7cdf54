// `ovcam serve`: exports cameras over USB/IP until it is told to stop.
#include <iostream>

#include "cli/command.hpp"
#include "cli/rig.hpp"
#include "support/interrupts.hpp"

namespace ovcam::cli {
namespace {

class Serve final : public Command {
 public:
  std::vector<Argument> arguments() override {
    return options_.control.arguments_after(
        options_.arguments({"SCENARIO", "--listen", "--scene", "--cameras", "--clock", "--seed",
                            "--trace", "--pcap", "--vcd"}));
  }

  int run() override {
    scenario::Scenario scenario = options_.load_scenario();
    catch_interrupts();
    Rig rig(std::move(scenario), options_);
    std::cout << "listening on " << rig.address().text() << '\n';
    return rig.serve_until_interrupted();
  }

 private:
  RigOptions options_{.listen = {.port = usbip::default_port}};
};

}  // namespace

std::unique_ptr<Command> make_serve() {
  return std::make_unique<Serve>();
}

}  // namespace ovcam::cli
