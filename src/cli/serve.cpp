// `ovcam serve`: exports cameras over USB/IP until it is told to stop.
#include <iostream>

#include "cli/command.hpp"
#include "cli/rig.hpp"
#include "scenario/verdict/judge.hpp"
#include "support/error.hpp"
#include "support/interrupts.hpp"
#include "support/log.hpp"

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
    std::cout << "listening on " << rig.address().text() << '\n'
              << rig.control().announcement() << std::flush;
    for (const control::Hint& hint : usb_hints(rig.address(), "1-1")) {
      log::info("{:16} {}", hint.purpose + ':', hint.command);
    }

    wait_for_interrupt();
    const bool finished = rig.finish();
    // Serving has no verdict in its exit status; that is what `run` and `vm` are for.
    if (!rig.scenario().expect.empty()) {
      log::flush();
      std::cerr << describe(judge(rig.scenario(), rig.players()));
    }
    return finished ? exit_good : exit_failed;
  }

 private:
  RigOptions options_{.listen = {.port = usbip::default_port}};
};

}  // namespace

std::unique_ptr<Command> make_serve() {
  return std::make_unique<Serve>();
}

}  // namespace ovcam::cli
