#include "runner/vm/suite.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "runner/guarded_files.hpp"
#include "runner/verdict/baseline_file.hpp"
#include "runner/vm/case_files.hpp"
#include "scenario/folder.hpp"
#include "support/error.hpp"
#include "support/interrupts.hpp"
#include "support/log.hpp"
#include "support/output_file.hpp"
#include "support/text.hpp"

namespace ovcam::vm {
namespace {

bool is_one_of(const std::filesystem::path& file,
               const std::vector<std::filesystem::path>& others) {
  return std::ranges::any_of(others, [&file](const std::filesystem::path& other) {
    std::error_code missing;
    return std::filesystem::equivalent(file, other, missing);
  });
}

std::vector<Case> read_cases(const SuiteOptions& suite, const Plan& plan) {
  std::vector<std::filesystem::path> baselines = suite.baselines;
  baselines.push_back(suite.new_baseline);
  std::vector<Case> all;
  runner::RigOptions options = plan.rig;
  for (const std::filesystem::path& given : suite.scenarios) {
    for (const std::filesystem::path& file : scenario::scenario_files(given)) {
      // A baseline may lie in the folder of its scenarios.
      if (file == given || !is_one_of(file, baselines)) {
        options.scenario_file = file;
        all.push_back({options.load_scenario()});
      }
    }
  }
  if (suite.scenarios.empty()) {
    all.push_back({options.load_scenario()});
    all.back().scenario.scene.stamp = plan.exercises();
  } else if (all.empty()) {
    throw InputError("there is no scenario to run, only a baseline");
  }
  return all;
}

/// With several scenarios, usb.pcap becomes usb-FOLDER.pcap.
std::optional<std::filesystem::path> file_of_case(std::optional<std::filesystem::path> file,
                                                  const Case& test) {
  if (file && !test.out_folder.empty()) {
    if (is_stream(*file)) {
      throw InputError(fmt::format("{} can take only one scenario's recording", file->string()));
    }
    file->replace_filename(fmt::format("{}-{}{}", file->stem().string(), test.out_folder.string(),
                                       file->extension().string()));
  }
  return file;
}

void name_cases(std::vector<Case>& all, const Plan& plan) {
  std::set<std::string> folders;
  std::set<std::string> names;
  for (Case& test : all) {
    const std::string stem = test.scenario.file.stem();
    std::string folder = stem;
    for (int number = 2; !folders.insert(folder).second; ++number) {
      folder = fmt::format("{}-{}", stem, number);
    }
    test.out_folder = all.size() == 1 ? "" : folder;
    test.pcap = file_of_case(plan.rig.pcap, test);
    test.vcd = file_of_case(plan.rig.vcd, test);
    test.name = test.scenario.title();
    while (!names.insert(printable(test.name)).second) {
      test.name += fmt::format(" ({})", folder);
    }
  }
}

}  // namespace

Suite::Suite(SuiteOptions options, const Plan& plan, const std::filesystem::path& out,
             FileGuard guard)
    : options_(std::move(options)) {
  std::vector<Case> all = read_cases(options_, plan);
  name_cases(all, plan);
  read_baselines(all);

  runner::guard_command(guard, plan.command);
  guard.add_output(options_.junit, "the JUnit report", {"<", ".xml"});
  guard.add_output(options_.new_baseline, "the new baseline");
  guard.add_output(options_.coverage, "the coverage", {"TN:", ".info"});
  for (const std::filesystem::path& baseline : options_.baselines) {
    // To save into the baseline that was read is the way to update it.
    if (!is_one_of(baseline, {options_.new_baseline})) {
      guard.add_input(baseline, "the baseline");
    }
  }
  for (std::size_t at = 0; at < all.size(); ++at) {
    runner::guard_scenario(guard, all[at].scenario);
    // They are dealt out in turn, so that similar scenarios, which take as long, spread.
    if (at % options_.shards == options_.shard - 1) {
      runner::guard_recordings(guard, all[at].pcap, all[at].vcd);
      if (!out.empty()) {
        guard_case_files(guard, out / all[at].out_folder, all[at].scenario);
      }
      cases_.push_back(std::move(all[at]));
    }
  }
  if (!options_.new_baseline.empty()) {
    runner::check_baseline_place(options_.new_baseline);
  }
}

std::vector<std::string> Suite::case_names() const {
  std::vector<std::string> names;
  std::ranges::transform(cases_, std::back_inserter(names), &Case::name);
  return names;
}

void Suite::read_baselines(const std::vector<Case>& all) {
  for (const std::filesystem::path& path : options_.baselines) {
    for (auto& [name, entry] : runner::read_baseline(path).entries) {
      if (const auto [place, is_new] = baseline_.entries.emplace(name, entry);
          !is_new && place->second != entry) {
        throw InputError(
            fmt::format("{} differs from an earlier baseline on '{}'; give only one of them",
                        path.string(), name));
      }
    }
  }
  auto absent = baseline_.entries;
  for (const Case& test : all) {
    absent.erase(printable(test.name));
  }
  if (!absent.empty()) {
    log::info("{} of the baseline's scenarios {} not in this run, such as '{}'", absent.size(),
              absent.size() == 1 ? "is" : "are", absent.begin()->first);
  }
}

void Suite::run(CaseRunner& runner, runner::Report& report) const {
  std::vector<runner::Verdict> verdicts;
  for (std::size_t at = 0; at < cases_.size() && !was_interrupted(); ++at) {
    runner::Verdict verdict = runner.run(cases_[at]).verdict;
    if (!was_interrupted()) {
      verdicts.push_back(verdict);
    } else if (std::ranges::count(verdict.failures, runner::FailureKind::incomplete,
                                  &runner::Failure::kind) == 0) {
      verdict.failures.push_back(
          plain_failure(runner::FailureKind::incomplete, "the run was interrupted"));
    }
    if (!options_.baselines.empty()) {
      baseline_.apply(verdict);
    }
    report.add(std::move(verdict));
  }
  const auto save = [&report](const std::filesystem::path& path, const char* signature,
                              const auto& write) {
    try {
      if (!path.empty()) {
        write();
      }
    } catch (const std::runtime_error& error) {
      report.add_failure({runner::FailureKind::incomplete, signature, error.what()});
    }
  };
  save(options_.new_baseline, "cannot write the baseline",
       [&] { runner::save_baseline(options_.new_baseline, verdicts); });
  save(cases_.empty() ? "" : options_.coverage, "cannot write the coverage",
       [&] { replace_file(options_.coverage, runner.coverage().lcov(), "the coverage"); });
}

}  // namespace ovcam::vm
