#include "runner/vm/guest/job_order.hpp"

#include <random>

#include <fmt/format.h>
#include <sys/ioctl.h>

#include "runner/vm/reports/fields.hpp"

namespace ovcam::vm {
namespace {

std::vector<std::string> guest_environment(std::map<std::string, std::string> variables) {
  variables["PWD"] = std::filesystem::current_path();
  for (char** entry = environ; *entry != nullptr; ++entry) {
    variables.emplace(text_before(*entry, "="), text_after(*entry, "="));
  }
  std::vector<std::string> list;
  list.reserve(variables.size());
  for (const auto& [name, value] : variables) {
    list.push_back(fmt::format("{}={}", name, value));
  }
  return list;
}

}  // namespace

JobOrder order_for(const Job& job, const Machine& machine, bool is_first) {
  std::random_device random;
  winsize window{};
  ::ioctl(STDIN_FILENO, TIOCGWINSZ, &window);
  JobOrder order{
      .driver = is_first ? machine.modules.driver : std::vector<Module>(),
      .expects_driver = !machine.driver.none,
      .waits_for_debugger = machine.debugger && !job.is_quiet,
      .inquiries = job.inquiries,
      .busids = job.busids,
      .tree = {!machine.out.empty(), job.out_folder, machine.kernel.release,
               machine.kernel.module_folder, job.files},
      .command = {.words = job.command,
                  .environment = guest_environment(job.environment),
                  .directory = std::filesystem::current_path(),
                  .is_builtin = job.is_builtin,
                  .takes_input = !job.is_builtin && !job.is_quiet,
                  // Its first byte is in no text, so a relay hardly ever holds output back.
                  .end_mark = fmt::format("\xfe{:08x}{:08x}", random(), random()),
                  .rows = window.ws_row,
                  .columns = window.ws_col},
      .unix_time_ns =
          std::chrono::nanoseconds(std::chrono::system_clock::now().time_since_epoch()).count()};
  std::ranges::generate(order.entropy, std::ref(random));
  return order;
}

}  // namespace ovcam::vm
