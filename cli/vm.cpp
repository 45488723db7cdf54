// ovcam vm: runs a command in a QEMU guest that has a scenario's cameras attached.
#include <unistd.h>

#include "cli/guest_arguments.hpp"
#include "cli/rig_arguments.hpp"
#include "runner/vm/suite.hpp"
#include "runner/vm/tools.hpp"
#include "support/error.hpp"
#include "support/interrupts.hpp"
#include "support/log.hpp"

namespace ovcam::cli {
namespace {

class VmCommand : public Subcommand {
 public:
  std::vector<Argument> arguments() override {
    std::vector<Argument> all = {
        {.name = "SCENARIO",
         .help = "Scenario files, or folders of them. Each gets a guest of its own, unless --reuse",
         .take = append_to(suite_.scenarios),
         .repeats = true},
        {"--out", "DIR",
         "A folder that the guest sees as /out. It also gets kernel.log and trace.jsonl. Several "
         "scenarios get a folder each inside it",
         store(guest_.machine.out)},
        {"--junit", "FILE", "Write a JUnit report, with a case for each scenario",
         store(suite_.junit)},
        {.name = "--baseline",
         .value_name = "FILE",
         .help = "Fail only on what is worse than in this file. May be repeated",
         .take = append_to(suite_.baselines),
         .repeats = true},
        {"--save-baseline", "FILE",
         "Record each scenario's outcome there, and keep its other entries",
         store(suite_.new_baseline)},
        {"--shard", "I/N", "Run only part I, from 1, of N even parts of the scenarios",
         [this](const std::string& text) {
           std::tie(suite_.shard, suite_.shards) = parse_shard(text);
         }},
        {"--reuse", "",
         "Run the next scenario in the same guest if its kernel is healthy, which saves time",
         set_flag(guest_.plan.reuse)},
        {"--shell", "", "Start an interactive shell in the guest, in place of a command",
         set_flag(guest_.plan.shell)},
        {"--gdb", "ADDR:PORT",
         "Wait for a debugger once the driver is loaded, and print its command; port 0 picks a "
         "free one",
         [this](const std::string& text) { guest_.machine.debugger = Address::parse(text); }},
        {"--coverage", "FILE", "Write the driver's coverage, for lcov; see `--kernel debug`",
         store(suite_.coverage)},
    };
    return guest_.arguments(
        with_control_arguments(guest_.plan.rig.control, std::move(all)),
        {"--timeout", "--bridge", "--scene", "--cameras", "--seed", "--pcap", "--vcd"});
  }

  int run() override {
    guest_.check();
    const vm::Suite suite(suite_, guest_.plan, guest_.machine.out, guest_.guard_inputs());
    // Standard output is the command's alone, if there is one.
    runner::Report report(suite_.junit, suite.case_names(),
                          guest_.plan.exercises() ? STDOUT_FILENO : STDERR_FILENO);
    catch_interrupts();
    if (suite.cases().empty()) {
      log::info("shard {}/{} has no scenario", suite_.shard, suite_.shards);
    } else {
      prepare(suite.cases());
    }
    vm::CaseRunner runner(guest_.machine, guest_.plan);
    runner.prepare(suite.cases());
    suite.run(runner, report);
    return report.finish() ? exit_good : exit_failed;
  }

 private:
  void prepare(std::span<const vm::Case> cases) {
    std::vector<const emulator::BridgeModel*> bridges;
    for (const vm::Case& test : cases) {
      std::ranges::copy(test.scenario.bridges(), std::back_inserter(bridges));
    }
    if (!suite_.coverage.empty()) {
      vm::require_programs({"gcov"});
      guest_.plan.inquiries.coverage = true;
    }
    if (const std::optional<Address>& gdb = guest_.machine.debugger; gdb && !gdb->is_loopback()) {
      log::warning("anyone who can reach {} can take the guest, and read your files", gdb->text());
    }
    guest_.prepare(bridges);
  }

  vm::SuiteOptions suite_;
  GuestArguments guest_;
};

}  // namespace

std::unique_ptr<Subcommand> make_vm() {
  return std::make_unique<VmCommand>();
}

}  // namespace ovcam::cli
