// ovcam vm: runs a command in a QEMU guest that has a scenario's cameras attached.
#include <algorithm>
#include <cstdio>
#include <set>

#include <fmt/format.h>
#include <unistd.h>

#include "cli/command.hpp"
#include "cli/rig_arguments.hpp"
#include "runner/verdict/junit.hpp"
#include "runner/vm/case_runner.hpp"
#include "runner/vm/tools.hpp"
#include "scenario/folder.hpp"
#include "support/error.hpp"
#include "support/interrupts.hpp"
#include "support/log.hpp"
#include "support/process.hpp"

namespace ovcam::cli {
namespace {

namespace fs = std::filesystem;

class VmCommand : public Command {
 public:
  std::vector<Argument> arguments() override {
    std::vector<Argument> all = {
        {.name = "SCENARIO",
         .help = "Scenario files, or folders of them. Each gets a guest of its own, unless --reuse",
         .take = append_to(scenarios_),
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
        {"--junit", "FILE", "Write a JUnit report, with a case for each scenario", store(junit_)},
        {"--shard", "I/N", "Run only part I, from 1, of N even parts of the scenarios",
         [this](const std::string& text) { take_shard(text); }},
        {"--reuse", "", "Save boots: a guest takes the next scenario too, if its kernel is healthy",
         set_flag(plan_.reuse)},
        {"--shell", "", "Give a prompt in the guest", set_flag(plan_.shell)},
        {"--libv4l", "", "Preload libv4l, so that any program gets RGB or YUV", set_flag(libv4l_)},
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
    const std::vector<Argument> shared =
        rig_arguments(plan_.rig, {"--timeout", "--scene", "--cameras", "--clock", "--seed"});
    all.insert(all.end() - 1, shared.begin(), shared.end());
    return all;
  }

  int run() override {
    check_command();
    const std::vector<vm::Case> cases = read_cases();
    const runner::JunitFile junit(junit_);
    std::vector<runner::Verdict> verdicts;
    if (cases.empty()) {
      log::info("shard {}/{} has no scenario", shard_, shards_);
      junit.write(verdicts);
      return exit_good;
    }
    catch_interrupts();
    vm::check_host(machine_.out);
    if (libv4l_) {
      plan_.preload = vm::libv4l_wrapper();
    }
    machine_.kernel = vm::Kernel::find(kernel_);
    machine_.modules = vm::plan_modules(machine_.kernel, modules_, machine_.parameters);
    machine_.terminal = plan_.shell && ::isatty(STDIN_FILENO) != 0;

    vm::CaseRunner runner(std::move(machine_), plan_);
    for (std::size_t at = 0; at < cases.size() && !was_interrupted(); ++at) {
      verdicts.push_back(runner.run(cases[at]));
      report(runner::describe(verdicts.back()));
      junit.write(verdicts);
    }
    const auto passed = std::ranges::count(verdicts, true, &runner::Verdict::passed);
    if (cases.size() > 1) {
      report(fmt::format("{} of {} scenarios passed\n", passed, cases.size()));
    }
    return passed == std::ssize(cases) ? exit_good : exit_failed;
  }

 private:
  void take_shard(const std::string& text) {
    const auto slash = text.find('/');
    if (slash == std::string::npos) {
      throw InputError(fmt::format("'{}' is not I/N, such as 1/4", text));
    }
    shards_ = parse_number(text.substr(slash + 1), 1, 1'000'000);
    shard_ = parse_number(text.substr(0, slash), 1, shards_);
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

  /// This shard's. All are read, so that every shard refuses a bad file before it boots.
  [[nodiscard]] std::vector<vm::Case> read_cases() const {
    std::vector<scenario::Scenario> all;
    runner::RigOptions options = plan_.rig;
    for (const fs::path& given : scenarios_) {
      for (const fs::path& file : scenario::scenario_files(given)) {
        options.scenario_file = file;
        all.push_back(options.load_scenario());
      }
    }
    if (all.empty()) {
      all.push_back(options.load_scenario());
      all.back().scene.stamp = plan_.exercises();
    }
    std::vector<vm::Case> cases;
    std::set<std::string> folders;
    for (std::size_t at = 0; at < all.size(); ++at) {
      const std::string stem = all[at].file.stem();
      std::string folder = stem;
      for (int number = 2; !folders.insert(folder).second; ++number) {
        folder = fmt::format("{}-{}", stem, number);
      }
      // They are dealt out in turn, so that similar scenarios, which take as long, spread.
      if (at % shards_ == shard_ - 1) {
        cases.push_back({std::move(all[at]), all.size() == 1 ? "" : folder});
      }
    }
    return cases;
  }

  /// Standard output is the command's alone, if there is one.
  void report(const std::string& text) const {
    log::flush();
    std::FILE* stream = plan_.exercises() ? stdout : stderr;
    std::fputs(text.c_str(), stream);
    std::fflush(stream);
  }

  std::vector<fs::path> scenarios_;
  std::vector<fs::path> kernel_;
  std::vector<fs::path> modules_;
  fs::path junit_;
  std::size_t shard_ = 1;
  std::size_t shards_ = 1;
  bool libv4l_ = false;
  vm::Plan plan_;
  vm::Machine machine_;
};

}  // namespace

std::unique_ptr<Command> make_vm() {
  return std::make_unique<VmCommand>();
}

}  // namespace ovcam::cli
