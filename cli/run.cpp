// `ovcam run`: serves a scenario to one command, and judges the two together.
#include <unistd.h>

#include "cli/command.hpp"
#include "cli/rig_arguments.hpp"
#include "runner/command_case.hpp"
#include "runner/guarded_files.hpp"
#include "runner/verdict/judge.hpp"
#include "runner/verdict/report.hpp"
#include "support/error.hpp"
#include "support/interrupts.hpp"

namespace ovcam::cli {
namespace {

class RunCommand final : public Subcommand {
 public:
  std::vector<Argument> arguments() override {
    std::vector<Argument> all =
        rig_arguments(options_, {"SCENARIO", "--bridge", "--scene", "--cameras", "--clock",
                                 "--speed", "--seed", "--trace", "--pcap", "--vcd", "--timeout"});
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
    FileGuard guard = runner::guard_rig(scenario, options_);
    runner::guard_command(guard, command_);
    guard.add_output(junit_, "the JUnit report", {"<", ".xml"});
    runner::refuse_kernel_log(scenario);
    runner::Report report(junit_, {scenario.title()}, STDOUT_FILENO);
    catch_interrupts();
    report.add(runner::run_command_case(std::move(scenario), options_, command_));
    return report.finish() ? exit_good : exit_failed;
  }

 private:
  runner::RigOptions options_{.takes = runner::RigOptions::Takes::either};
  std::filesystem::path junit_;
  std::vector<std::string> command_;
};

}  // namespace

std::unique_ptr<Subcommand> make_run() {
  return std::make_unique<RunCommand>();
}

}  // namespace ovcam::cli
