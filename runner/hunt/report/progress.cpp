#include "runner/hunt/report/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "runner/verdict/report.hpp"

namespace ovcam::hunt {

ProgressReporter::ProgressReporter(HuntFolder& folder, const std::vector<Symptom>& baseline,
                                   const Record& start, bool is_quiet)
    : folder_(folder),
      baseline_(baseline),
      first_cases_(start.cases),
      first_seconds_(start.seconds),
      last_saved_(start.seconds),
      is_quiet_(is_quiet),
      is_terminal_(::isatty(STDERR_FILENO) != 0) {}

ProgressReporter::~ProgressReporter() {
  print("");
}

void ProgressReporter::progress(const Record& record, std::optional<std::chrono::seconds> time_left,
                                std::optional<std::int64_t> cases_left) {
  constexpr double save_interval = 10;
  const bool is_due = record.seconds - last_saved_ >= save_interval;
  if (is_due) {
    last_saved_ = record.seconds;
    folder_.save(Summary(record, folder_.path(), baseline_), false);
  }
  const double rate =
      static_cast<double>(record.cases - first_cases_) / (record.seconds - first_seconds_);
  std::optional<double> left = time_left ? std::optional<double>(time_left->count()) : std::nullopt;
  if (cases_left && rate > 0) {
    left = std::min(left.value_or(1e9), static_cast<double>(*cases_left) / rate);
  }
  if (is_due || is_terminal_) {
    print(fmt::format(
        "{} cases, {:.1f} a second, {} found{}{}", record.cases, rate, record.findings.size(),
        left ? fmt::format(", {} left", duration_text(*left)) : "", is_terminal_ ? "" : "\n"));
  }
}

void ProgressReporter::found(const Record& record, const Finding& finding) {
  folder_.save(Summary(record, folder_.path(), baseline_), false);
  // The faults that a minor one names at first may have nothing to do with it.
  if (finding.is_shrunk || finding.symptom.is_grave()) {
    print(fmt::format("{} {}\n", finding.is_shrunk ? "shrunk" : "found",
                      title_of(finding.symptom.failure)));
  }
}

void ProgressReporter::print(const std::string& text) const {
  if (!is_quiet_) {
    runner::write_until_interrupted(STDERR_FILENO, is_terminal_ ? "\r\033[K" + text : text);
  }
}

}  // namespace ovcam::hunt
