#include "runner/vm/case_files.hpp"

#include <array>

#include <fmt/format.h>

#include "picture/png.hpp"
#include "runner/vm/test_card_run.hpp"
#include "support/error.hpp"
#include "support/output_file.hpp"

namespace ovcam::vm {
namespace {

constexpr const char* trace_file = "trace.jsonl";
constexpr const char* log_file = "kernel.log";
constexpr const char* picture_file = "wrong-picture.png";
constexpr const char* scene_file = "expected-picture.png";
constexpr std::array job_files = {trace_file, log_file, picture_file, scene_file};

std::string job_prefix(int job) {
  return job == 0 ? "" : job == 1 ? "test-card-" : fmt::format("test-card-{}-", job);
}

int last_job(const scenario::Scenario& scenario) {
  return static_cast<int>(test_card_scenarios(scenario).size());
}

}  // namespace

JobFiles::JobFiles(const std::filesystem::path& folder, int job)
    : prefix_(folder / job_prefix(job)) {}

std::filesystem::path JobFiles::trace() const {
  return prefix_ + trace_file;
}

void JobFiles::save(const Outcome& outcome, Judgement& judgement) const try {
  replace_file(prefix_ + log_file, outcome.kernel_log, "the kernel's log");
  if (const auto& wrong = judgement.wrong_picture) {
    write_png(prefix_ + picture_file, wrong->seen);
    write_png(prefix_ + scene_file, wrong->difference.expected);
  }
} catch (const std::runtime_error& error) {
  judgement.verdict.failures.push_back(
      {runner::FailureKind::incomplete, "cannot write to the --out folder", error.what()});
}

void guard_case_files(FileGuard& guard, const std::filesystem::path& folder,
                      const scenario::Scenario& scenario) {
  for (int job = last_job(scenario); job >= 0; --job) {
    for (const char* name : job_files) {
      guard.add_output(folder / (job_prefix(job) + name), "the --out file");
    }
  }
}

void prepare_case_folder(const std::filesystem::path& folder, const scenario::Scenario& scenario,
                         const Plan& plan) try {
  std::filesystem::create_directories(folder);
  replace_file(folder / log_file, "", "the kernel's log");
  const int last = last_job(scenario);
  for (const std::string name : job_files) {
    for (int job = 1; job <= last; ++job) {
      std::filesystem::remove(folder / (job_prefix(job) + name));
    }
    // A command of the user's may have pictures of these names.
    if (plan.exercises() && name.ends_with(".png")) {
      std::filesystem::remove(folder / name);
    }
  }
} catch (const std::system_error& error) {
  throw InputError(
      fmt::format("--out: cannot make the folder {}: {}", folder.string(), error.code().message()));
}

}  // namespace ovcam::vm
