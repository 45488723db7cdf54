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

void log_hints(const Address& address) {
  const bool is_wildcard = address.host == "0.0.0.0" || address.host == "::";
  const Address reachable{is_wildcard ? "127.0.0.1" : address.host, address.port};
  const std::string port_option =
      address.port == usbip::default_port ? "" : fmt::format(" --tcp-port {}", address.port);
  log::info("take a picture:  ovcam capture --from {} -o picture.png", reachable.text());
  log::info("attach to Linux: sudo modprobe vhci-hcd && sudo usbip{} attach -r {} -b 1-1",
            port_option, reachable.host);
}

class Serve final : public Command {
 public:
  std::vector<Argument> arguments() override {
    return options_.arguments({"SCENARIO", "--listen", "--scene", "--cameras", "--clock", "--seed",
                               "--trace", "--pcap", "--vcd"});
  }

  int run() override {
    scenario::Scenario scenario = options_.load_scenario();
    catch_interrupts();
    Rig rig(std::move(scenario), options_);
    std::cout << "listening on " << rig.address().text() << '\n' << std::flush;
    log_hints(rig.address());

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
