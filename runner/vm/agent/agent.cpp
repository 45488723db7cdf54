#include "runner/vm/agent/agent.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/prctl.h>

#include "runner/vm/agent/boot.hpp"
#include "runner/vm/agent/job.hpp"
#include "runner/vm/agent/system.hpp"
#include "runner/vm/link/archive.hpp"
#include "runner/vm/link/services.hpp"
#include "support/error.hpp"

namespace ovcam::vm::agent {
namespace {

[[noreturn]] void serve_jobs(ProgramEntry program) {
  const BootOrder boot = boot_machine();
  const FileDescriptor line = open_port("tunnel", O_NONBLOCK);
  Tunnel tunnel(line.get(), [] {
    // vhci-hcd's receiver is on this processor, and so cannot run before a send has ended.
    bind_to_processor(0, 0);
    set_priority(0, Priority::tunnel);
  });
  tunnel.forward(std::string(service::usbip), listen_at_camera_address(camera_port));
  tunnel.forward(std::string(service::control), listen_at_camera_address(control_port));
  tunnel.forward(std::string(service::exercise), listen_locally(exercise_socket));
  Workbench bench{.uses_vhci = boot.uses_vhci,
                  .tunnel = tunnel,
                  .orders = open_port("jobs"),
                  .heartbeat = Heartbeat(open_port("heartbeat")),
                  .commands = CommandRunner(program, boot.has_terminal)};
  if (boot.clears_memory) {
    clear_free_memory();
  }
  say("ready");
  while (true) {
    run_job(next_order<JobOrder>(bench.orders), bench);
  }
}

}  // namespace

void run(ProgramEntry program) {
  if (::getpid() != 1 || !is_present(fmt::format("/{}", boot_order_file))) {
    throw InputError(fmt::format("{} is for the guest of `ovcam vm` alone", first_argument));
  }
  ::prctl(PR_SET_NAME, "init");
  ::mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT);
  // Unwinding would wait for threads and cameras that may never end.
  std::set_terminate([] {
    try {
      std::rethrow_exception(std::current_exception());
    } catch (const std::exception& error) {
      give_up(fmt::format("failed the guest's agent cannot go on: {}", error.what()));
    }
  });
  [program]() noexcept { serve_jobs(program); }();  // NOLINT(bugprone-exception-escape)
  std::abort();
}

}  // namespace ovcam::vm::agent
