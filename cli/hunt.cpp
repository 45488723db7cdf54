// ovcam hunt: looks for the faults that break a driver or an application.
#include "runner/hunt/hunt.hpp"

#include <iostream>
#include <thread>

#include <fmt/format.h>

#include "cli/guest_arguments.hpp"
#include "cli/rig_arguments.hpp"
#include "runner/guarded_files.hpp"
#include "runner/hunt/guest_trials.hpp"
#include "runner/hunt/report/progress.hpp"
#include "runner/hunt/report/record_json.hpp"
#include "runner/hunt/setup.hpp"
#include "runner/verdict/baseline_file.hpp"
#include "runner/vm/tools.hpp"
#include "support/error.hpp"
#include "support/interrupts.hpp"
#include "support/log.hpp"
#include "support/output_file.hpp"

namespace ovcam::cli {
namespace {

class HuntCommand : public Subcommand {
 public:
  std::vector<Argument> arguments() override {
    return guest_.arguments(
        {{.name = "SCENARIO",
          .help = "The scenario to start from. With --merge, the folders of the shards",
          .take = append_to(inputs_),
          .repeats = true},
         {.name = "--out",
          .value_name = "DIR",
          .help = "The folder for the reports and the findings. If it already holds a hunt, that "
                  "is resumed",
          .take = store(out_),
          .required = true},
         {"--time", "TIME",
          "How long to hunt. Default: 10min, unless --cases or --sweep sets the end",
          [this](const std::string& text) {
            options_.time = std::chrono::ceil<std::chrono::milliseconds>(parse_time_option(text));
            if (options_.time->count() == 0) {
              throw InputError("a hunt needs some time; give more than 0");
            }
          }},
         {"--cases", "N", "Stop after this many cases, once their findings are shrunk",
          store_number(options_.cases, 1, INT64_MAX)},
         {"--sweep", "",
          "Fail each control request in turn, and unplug at each, in place of the search",
          set_flag(options_.sweeps)},
         {"--jobs", "N",
          "How many guests run at once. Default: 2 for each processor, or 4 in a sweep, since "
          "guests often wait",
          store_number(jobs_, 1, 1024)},
         {"--shard", "I/N", "Run part I, from 1, of a hunt that N machines share",
          [this](const std::string& text) { shard_ = parse_shard(text); }},
         {"--merge", "", "Run no cases, and only join the reports in the given folders into one",
          set_flag(merges_)},
         {"--seed", "N", "Decides which cases the search tries. Default: 0",
          store_number(seed_, 0, UINT64_MAX)},
         {.name = "--baseline",
          .value_name = "FILE",
          .help = "Fail only on findings that this baseline or report.json lacks. May be repeated",
          .take = append_to(baseline_files_),
          .repeats = true},
         {"--save-baseline", "FILE", "Record the findings there, and keep its other entries",
          store(new_baseline_)},
         {"--junit", "FILE", "Write the JUnit report here too", store(junit_)},
         {"--coverage", "FILE", "Write the driver's coverage, for lcov; see `--kernel debug`",
          store(coverage_)}},
        {"--timeout", "--bridge", "--scene", "--cameras"});
  }

  int run() override {
    guest_.check();
    if (merges_ ? inputs_.empty() : inputs_.size() > 1) {
      throw InputError(merges_ ? "give the folders to merge"
                               : "give one scenario to start from, or none");
    }
    FileGuard guard = guest_.guard_inputs();
    for (const std::filesystem::path& file : baseline_files_) {
      std::ranges::move(hunt::read_known_symptoms(file), std::back_inserter(baseline_));
      if (std::error_code missing; !std::filesystem::equivalent(file, new_baseline_, missing)) {
        guard.add_input(file, "the baseline");
      }
    }
    guard.add_output(new_baseline_, "the new baseline");
    guard.add_output(coverage_, "the coverage", {"TN:", ".info"});
    if (!new_baseline_.empty()) {
      runner::check_baseline_place(new_baseline_);
    }
    catch_interrupts();
    return merges_ ? merge(guard) : search(guard);
  }

 private:
  int merge(FileGuard& guard) {
    hunt::Record record;
    std::set<std::filesystem::path> seen;
    for (const std::filesystem::path& input : inputs_) {
      guard.add_input(input / hunt::report_file, "the shard's report");
      if (seen.insert(std::filesystem::weakly_canonical(input / hunt::report_file)).second) {
        record.merge(hunt::read_record(input), input);
      }
    }
    if (std::filesystem::exists(out_ / hunt::report_file)) {
      throw InputError(fmt::format("{} holds a hunt already; give a new --out", out_.string()));
    }
    hunt::HuntFolder folder(out_, junit_, guard);
    return finish(folder, record);
  }

  int search(FileGuard& guard) {
    vm::Plan& plan = guest_.plan;
    if (!inputs_.empty()) {
      plan.rig.scenario_file = inputs_.front();
    }
    scenario::Scenario given = guest_.load_scenario();
    given.scene.stamp = inputs_.empty() && plan.exercises() ? true : given.scene.stamp;
    runner::guard_scenario(guard, given);
    runner::guard_command(guard, plan.command);
    hunt::HuntFolder folder(out_, junit_, guard);
    guest_.prepare(given.bridges());
    configure(given);
    hunt::Record record =
        folder.resume(hunt::subject_of(given, guest_.machine, plan, guest_.guest_words()));
    folder.save(hunt::Summary(record, out_, baseline_), false);

    if (record.cases > 0) {
      log::info("resuming the hunt in {}, after its {} cases", out_.string(), record.cases);
    }
    const bool is_quiet = silence_cases();
    try {
      hunt::ProgressReporter progress(folder, baseline_, record, is_quiet);
      if (const auto failed = hunt::run_hunt(options_, record, progress)) {
        record.error = was_interrupted()
                           ? ""
                           : "it fails with no fault at all, so there is nothing to hunt for:\n" +
                                 runner::describe(*failed);
      }
    } catch (const std::exception& error) {
      record.error = error.what();
      folder.save(hunt::Summary(record, out_, baseline_), true);
      throw;
    }
    if (record.error.empty() && (was_interrupted() || record.cases == 0)) {
      record.error = was_interrupted() ? "it was interrupted; the same command resumes it\n"
                                       : "the time ran out before the first case\n";
    }
    return finish(folder, record);
  }

  void configure(const scenario::Scenario& given) {
    vm::Plan& plan = guest_.plan;
    vm::Machine machine = guest_.machine;
    plan.inquiries.coverage = !coverage_.empty() || machine.kernel.has("CONFIG_GCOV_KERNEL");
    if (!coverage_.empty()) {
      vm::require_programs({"gcov"});
    }
    // Its scans would take longer than the cases. The other search for leaks stays on.
    if (machine.kernel.has("CONFIG_DEBUG_KMEMLEAK")) {
      machine.parameters.insert(machine.parameters.begin(), "kmemleak=off");
    }
    options_.space = hunt::search_space(given, machine, plan);
    options_.space.seed = seed_;
    std::tie(options_.space.shard, options_.space.shards) = shard_;
    options_.derives_timeout = !options_.space.base.timeout;
    // Most of a sweep's cases fail the probe, and drivers tend to sleep between their tries.
    const unsigned per_processor = options_.sweeps ? 4 : 2;
    options_.jobs =
        jobs_.value_or(std::clamp(per_processor * std::thread::hardware_concurrency(), 1U, 48U));
    if (!options_.time && !options_.cases && !options_.sweeps) {
      options_.time = std::chrono::minutes(10);
    }
    options_.make_trials = [machine, plan] { return hunt::guest_trials(machine, plan); };
  }

  int finish(hunt::HuntFolder& folder, const hunt::Record& record) {
    const hunt::Summary summary(record, out_, baseline_);
    folder.save(summary, true);
    if (!record.error.empty()) {
      std::cout << "the hunt stopped: " << record.error;
    }
    std::cout << summary.text()
              << fmt::format("the report is {}\n", (out_ / "report.html").string());
    if (!new_baseline_.empty()) {
      runner::save_baseline(new_baseline_, summary.verdicts());
    }
    if (!coverage_.empty()) {
      replace_file(coverage_, record.coverage.lcov(), "the coverage");
    }
    return record.error.empty() && summary.new_findings() == 0 ? exit_good : exit_failed;
  }

  GuestArguments guest_;
  std::vector<std::filesystem::path> inputs_;
  std::filesystem::path out_;
  std::filesystem::path junit_;
  std::filesystem::path coverage_;
  std::vector<std::filesystem::path> baseline_files_;
  std::filesystem::path new_baseline_;
  std::vector<hunt::Symptom> baseline_;
  hunt::HuntOptions options_;
  std::optional<int> jobs_;
  std::pair<std::size_t, std::size_t> shard_{1, 1};
  std::uint64_t seed_ = 0;
  bool merges_ = false;
};

}  // namespace

std::unique_ptr<Subcommand> make_hunt() {
  return std::make_unique<HuntCommand>();
}

}  // namespace ovcam::cli
