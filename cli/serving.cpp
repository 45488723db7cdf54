#include "cli/serving.hpp"

#include <iostream>

#include "runner/verdict/judge.hpp"
#include "support/error.hpp"
#include "support/interrupts.hpp"
#include "support/log.hpp"
#include "support/packages.hpp"
#include "support/process.hpp"

namespace ovcam::cli {

int serve_until_interrupted(runner::Rig& rig) {
  std::cout << rig.control().announcement();
  if (rig.usbredir_address()) {
    std::cout << "usbredir on " << rig.usbredir_address()->text() << '\n';
  }
  std::cout << std::flush;
  for (const control::Hint& hint : rig.hints()) {
    log::info("{:16} {}", hint.purpose + ':', hint.command);
  }
  if (rig.scenario().camera.link() == emulator::LinkKind::usb && !find_program("usbip")) {
    log::info("for attaching: {}", missing_text({"usbip"}));
  }
  wait_for_interrupt();
  const bool finished = rig.finish();
  // Serving has no verdict in its exit status; that is what `run` and `vm` are for.
  if (!rig.scenario().expect.empty()) {
    log::flush();
    std::cerr << describe(runner::judge(rig.scenario(), rig.cameras()));
  }
  return finished ? exit_good : exit_failed;
}

}  // namespace ovcam::cli
