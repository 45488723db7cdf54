// ovcam vm: runs a command in a QEMU guest that has a scenario's cameras attached.
#include <fmt/format.h>
#include <unistd.h>

#include "cli/command.hpp"
#include "cli/rig_arguments.hpp"
#include "runner/vm/suite.hpp"
#include "runner/vm/tools.hpp"
#include "support/error.hpp"
#include "support/interrupts.hpp"
#include "support/log.hpp"
#include "support/process.hpp"

namespace ovcam::cli {
namespace {

namespace fs = std::filesystem;

class VmCommand : public Subcommand {
 public:
  std::vector<Argument> arguments() override {
    std::vector<Argument> all = {
        {.name = "SCENARIO",
         .help = "Scenario files, or folders of them. Each gets a guest of its own, unless --reuse",
         .take = append_to(suite_.scenarios),
         .repeats = true},
        {.name = "--kernel",
         .value_name = "PATH",
         .help = "A .deb (repeat for several), an unpacked one, a vmlinuz or a build tree",
         .take = append_to(kernel_),
         .repeats = true},
        {.name = "--module",
         .value_name = "FILE.ko",
         .help = "Load this driver in place of the stock one. May be repeated",
         .take = append_to(modules_),
         .repeats = true},
        {.name = "--param",
         .value_name = "[MODULE.]NAME=VALUE",
         .help = "A kernel or module parameter, such as gspca_ov519.frame_rate=5. May be repeated",
         .take = append_to(machine_.parameters),
         .repeats = true},
        {"--out", "DIR",
         "Appears as /out, and keeps kernel.log and trace.jsonl. Several scenarios get a folder "
         "each inside it",
         store(machine_.out)},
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
         [this](const std::string& text) { take_shard(text); }},
        {"--reuse", "", "Save boots: a guest takes the next scenario too, if its kernel is healthy",
         set_flag(plan_.reuse)},
        {"--shell", "", "Give a prompt in the guest", set_flag(plan_.shell)},
        {"--libv4l", "",
         "Preload libv4l, which turns the OV511's format into RGB or YUV for some programs",
         set_flag(libv4l_)},
        {.name = "--accel",
         .value_name = "KIND",
         .help = "Force KVM or software emulation (tcg). Default: KVM where it works",
         .take = [this](const std::string& text) { take_accelerator(text); },
         .choices = {"auto", "kvm", "tcg"}},
        {"--cpus", "N", "The guest's processors. Default: 1", store_number(machine_.cpus, 1, 64)},
        {"--memory", "MIB", "The guest's memory. Default: 1024",
         store_number(machine_.memory_mib, 256, 1 << 20)},
        {"--", "COMMAND...", "What to run in the guest. Default: `ovcam exercise`",
         append_to(plan_.command)},
    };
    const std::vector<Argument> shared = with_control_arguments(
        plan_.rig.control, rig_arguments(plan_.rig, {"--timeout", "--bridge", "--scene",
                                                     "--cameras", "--clock", "--seed"}));
    all.insert(all.end() - 1, shared.begin(), shared.end());
    return all;
  }

  int run() override {
    check_command();
    const vm::Suite suite(suite_, plan_, machine_.out, guard_inputs());
    // Standard output is the command's alone, if there is one.
    runner::Report report(suite_.junit, suite.case_names(),
                          plan_.exercises() ? STDOUT_FILENO : STDERR_FILENO);
    catch_interrupts();
    if (suite.cases().empty()) {
      log::info("shard {}/{} has no scenario", suite_.shard, suite_.shards);
    } else {
      prepare_machine(suite.cases());
    }
    vm::CaseRunner runner(std::move(machine_), plan_);
    suite.run(runner, report);
    return report.finish() ? exit_good : exit_failed;
  }

 private:
  void take_shard(const std::string& text) {
    const auto slash = text.find('/');
    if (slash == std::string::npos) {
      throw InputError(fmt::format("'{}' is not I/N, such as 1/4", text));
    }
    suite_.shards = parse_number(text.substr(slash + 1), 1, 1'000'000);
    suite_.shard = parse_number(text.substr(0, slash), 1, suite_.shards);
  }

  void take_accelerator(const std::string& name) {
    machine_.accelerator = name == "kvm"   ? vm::Accelerator::kvm
                           : name == "tcg" ? vm::Accelerator::emulation
                                           : vm::Accelerator::automatic;
  }

  void check_command() const {
    if (plan_.command.empty()) {
      return;
    }
    if (plan_.shell) {
      throw InputError("give either --shell or a command");
    }
    const std::string& program = plan_.command.front();
    if (!program.starts_with("/out/") && !find_program(program)) {
      throw InputError(fmt::format(
          "cannot run {}: there is no such program here, and the guest has this machine's",
          program));
    }
  }

  [[nodiscard]] FileGuard guard_inputs() const {
    FileGuard guard;
    for (const fs::path& kernel : kernel_) {
      guard.add_input(kernel, "the kernel");
    }
    for (const fs::path& module : modules_) {
      guard.add_input(module, "the module");
    }
    return guard;
  }

  void prepare_machine(std::span<const vm::Case> cases) {
    std::set<emulator::LinuxDriver> stock;
    for (const vm::Case& test : cases) {
      for (const emulator::BridgeModel* bridge : test.scenario.bridges()) {
        stock.insert(bridge->linux_driver);
      }
    }
    vm::check_host(machine_.out);
    if (libv4l_) {
      plan_.preload = vm::libv4l_wrapper();
    }
    machine_.kernel = vm::Kernel::find(kernel_);
    machine_.modules = vm::plan_modules(machine_.kernel, stock, modules_, machine_.parameters);
    machine_.terminal = plan_.shell && ::isatty(STDIN_FILENO) != 0;
  }

  vm::SuiteOptions suite_;
  std::vector<fs::path> kernel_;
  std::vector<fs::path> modules_;
  bool libv4l_ = false;
  vm::Plan plan_;
  vm::Machine machine_;
};

}  // namespace

std::unique_ptr<Subcommand> make_vm() {
  return std::make_unique<VmCommand>();
}

}  // namespace ovcam::cli
