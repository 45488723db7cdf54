#include "runner/command_case.hpp"

#include <csignal>

#include <fmt/format.h>
#include <unistd.h>

#include "runner/pytest/plugin.hpp"
#include "runner/rig.hpp"
#include "runner/verdict/judge.hpp"
#include "runner/verdict/report.hpp"
#include "support/interrupts.hpp"
#include "support/orphans.hpp"
#include "support/output_file.hpp"
#include "support/process.hpp"

namespace ovcam::runner {
namespace {

/// What a command gets to end by itself, and a host to finish its last requests.
constexpr std::chrono::seconds command_grace{2};

/// Why the command failed, if it did.
std::optional<Failure> run_command(const std::vector<std::string>& command, const Rig& rig,
                                   scenario::Duration limit) {
  using std::chrono::steady_clock;
  write_until_interrupted(STDERR_FILENO, rig.control().announcement());
  std::map<std::string, std::string> environment = rig.environment();
  std::optional<TemporaryFolder> plugin;
  if (needs_pytest_plugin(rig, command)) {
    const std::filesystem::path& folder = plugin.emplace().path();
    for (const auto& [name, content] : pytest_plugin_files()) {
      std::filesystem::create_directories((folder / name).parent_path());
      replace_file(folder / name, content, "the pytest plugin");
    }
    environment["PYTHONPATH"] = python_path_with(folder);
  }
  Process process({.arguments = command,
                   .environment = std::move(environment),
                   // Outside the terminal's group, a debugger's prompt could not read it.
                   .own_group = ::isatty(STDIN_FILENO) == 0});

  const steady_clock::time_point deadline =
      limit.count() > 0 ? steady_clock::now() + limit : steady_clock::time_point::max();
  std::optional<int> status;
  while (!status && !was_interrupted() && steady_clock::now() < deadline) {
    status = process.wait_for(std::chrono::milliseconds(20));
  }
  if (!status) {
    process.signal(SIGTERM);
    process.wait_for(command_grace);
  }

  if (was_interrupted()) {
    return plain_failure(FailureKind::incomplete, "the run was interrupted");
  }
  if (!status) {
    return Failure{FailureKind::hang, "the command timed out",
                   fmt::format("the command timed out after {:g} s; --timeout sets the limit",
                               std::chrono::duration<double>(limit).count())};
  }
  return *status != 0 ? std::optional(failed_command(*status)) : std::nullopt;
}

}  // namespace

Verdict run_command_case(scenario::Scenario scenario, const RigOptions& options,
                         const std::vector<std::string>& command) {
  const OrphanKeeper orphans;
  Rig rig(std::move(scenario), options);
  const auto began = std::chrono::steady_clock::now();
  const std::optional<Failure> failure =
      run_command(command, rig, options.time_limit(rig.scenario()));
  rig.wait_until_detached(command_grace);
  const bool finished = rig.finish();

  Verdict verdict = judge(rig.scenario(), rig.cameras());
  for (const auto& camera : rig.cameras()) {
    note_mistakes(*camera, verdict);
  }
  note_no_exercise(rig.scenario(), verdict);
  verdict.elapsed =
      std::chrono::ceil<std::chrono::milliseconds>(std::chrono::steady_clock::now() - began);
  if (failure) {
    verdict.failures.insert(verdict.failures.begin(), *failure);
  }
  if (!finished) {
    verdict.failures.push_back(plain_failure(
        FailureKind::incomplete, "a camera failed or a file is incomplete; the log says which"));
  }
  return verdict;
}

}  // namespace ovcam::runner
