// `ovcam run`: serves a scenario to one command, and judges the two together.
#include <array>
#include <csignal>
#include <iostream>

#include <unistd.h>

#include "cli/command.hpp"
#include "cli/rig_arguments.hpp"
#include "runner/rig.hpp"
#include "runner/verdict/judge.hpp"
#include "runner/verdict/junit.hpp"
#include "support/error.hpp"
#include "support/interrupts.hpp"
#include "support/log.hpp"
#include "support/orphans.hpp"
#include "support/process.hpp"

namespace ovcam::cli {
namespace {

class Run final : public Command {
 public:
  std::vector<Argument> arguments() override {
    std::vector<Argument> all =
        rig_arguments(options_, {"SCENARIO", "--scene", "--cameras", "--clock", "--seed", "--trace",
                                 "--pcap", "--vcd", "--timeout"});
    all.front().required = true;
    all.push_back({"--junit", "FILE", "Write the verdict as JUnit XML", store(junit_)});
    all.push_back({.name = "--",
                   .value_name = "COMMAND",
                   .help = "The command; it gets OVCAM_HOST, OVCAM_PORT and OVCAM_BUSID, or "
                           "OVCAM_SERIAL, and OVCAM_CONTROL",
                   .take = append_to(command_),
                   .repeats = true});
    return with_control_arguments(options_.control,
                                  with_serial_arguments(options_.serial, std::move(all)));
  }

  int run() override {
    if (command_.empty()) {
      throw InputError(
          "there is no command to run; put it after --, as in "
          "`ovcam run case.yaml -- ./my-test`");
    }
    scenario::Scenario scenario = options_.load_scenario();
    runner::refuse_kernel_log(scenario);
    const runner::JunitFile junit(junit_);
    catch_interrupts();

    const std::array verdicts = {play(std::move(scenario))};
    log::flush();
    std::cout << describe(verdicts[0]) << std::flush;
    junit.write(verdicts);
    return verdicts[0].passed() ? exit_good : exit_failed;
  }

 private:
  using WallClock = std::chrono::steady_clock;
  /// What a command gets to end by itself, and a host to finish its last requests.
  static constexpr std::chrono::seconds grace{2};

  [[nodiscard]] runner::Verdict play(scenario::Scenario scenario) const {
    const OrphanKeeper orphans;
    runner::Rig rig(std::move(scenario), options_);
    const WallClock::time_point began = WallClock::now();
    const std::optional<std::string> failure = run_command(rig);
    if (rig.serial_ports().empty()) {
      rig.server().wait_until_detached(grace);
    }
    const bool finished = rig.finish();

    runner::Verdict verdict = runner::judge(rig.scenario(), rig.cameras());
    verdict.elapsed = std::chrono::ceil<std::chrono::milliseconds>(WallClock::now() - began);
    if (failure) {
      verdict.failures.insert(verdict.failures.begin(), *failure);
    }
    if (!finished) {
      verdict.failures.emplace_back("a camera failed or a file is incomplete; the log says which");
    }
    return verdict;
  }

  /// Why the command failed, if it did.
  [[nodiscard]] std::optional<std::string> run_command(const runner::Rig& rig) const {
    std::cerr << rig.control().announcement();
    Process process({.arguments = command_,
                     .environment = rig.environment(),
                     // Outside the terminal's group, a debugger's prompt could not read it.
                     .own_group = ::isatty(STDIN_FILENO) == 0});

    const scenario::Duration limit = options_.time_limit(rig.scenario());
    const WallClock::time_point deadline =
        limit.count() > 0 ? WallClock::now() + limit : WallClock::time_point::max();
    std::optional<int> status;
    while (!status && !was_interrupted() && WallClock::now() < deadline) {
      status = process.wait_for(std::chrono::milliseconds(20));
    }
    if (!status) {
      process.signal(SIGTERM);
      process.wait_for(grace);
    }

    if (was_interrupted()) {
      return "the run was interrupted";
    }
    if (!status) {
      return fmt::format("the command timed out after {:g} s; --timeout sets the limit",
                         std::chrono::duration<double>(limit).count());
    }
    if (*status != 0) {
      return fmt::format("the command ended with exit status {}", *status);
    }
    return std::nullopt;
  }

  runner::RigOptions options_{.takes = runner::RigOptions::Takes::either};
  std::filesystem::path junit_;
  std::vector<std::string> command_;
};

}  // namespace

std::unique_ptr<Command> make_run() {
  return std::make_unique<Run>();
}

}  // namespace ovcam::cli
