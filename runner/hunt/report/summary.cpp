#include "runner/hunt/report/summary.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runner/hunt/scenario_text.hpp"
#include "runner/vm/reports/fields.hpp"
#include "support/text.hpp"

namespace ovcam::hunt {
namespace {

constexpr std::string_view kernel_log_heading = "\n\nThe kernel's log:\n";

std::string aligned(const std::vector<std::vector<std::string>>& table) {
  std::vector<std::size_t> widths(table.front().size());
  for (const auto& row : table) {
    std::ranges::transform(
        row, widths, widths.begin(),
        [](const std::string& cell, std::size_t width) { return std::max(cell.size(), width); });
  }
  std::string text;
  for (const auto& row : table) {
    for (std::size_t column = 0; column + 1 < row.size(); ++column) {
      text += fmt::format("{:{}}  ", printable(row[column]), widths[column]);
    }
    text += printable(row.back()) + '\n';
  }
  return text;
}

std::string counted(std::int64_t count, std::string_view thing) {
  return fmt::format("{} {}{}", count, thing, count == 1 ? "" : "s");
}

}  // namespace

std::string finding_file(std::string_view name, std::string_view ending) {
  return fmt::format("findings/{}{}", name, ending);
}

std::string vm_command(const Subject& subject, const std::filesystem::path& scenario_file) {
  std::vector<std::string> words = {"ovcam", "vm",
                                    std::filesystem::absolute(scenario_file).lexically_normal()};
  std::ranges::copy(subject.options, std::back_inserter(words));
  words.insert(words.end(), subject.command.empty() ? 0 : 1, "--");
  std::ranges::copy(subject.command, std::back_inserter(words));
  std::ranges::transform(words, words.begin(), shell_word);
  return fmt::to_string(fmt::join(words, " "));
}

std::string reproducer_text(const Finding& finding, const std::string& command) {
  const runner::Failure& failure = finding.symptom.failure;
  scenario::Scenario scenario = finding.scenario;
  scenario.name = finding.name;
  return commented_scenario(
      scenario, fmt::format("{}\n{}\nIt showed in {} of {}{}. To see it:\n  {}", title_of(failure),
                            vm::text_before(failure.evidence, "\n"), finding.reproduced,
                            counted(finding.tries, "run"),
                            finding.is_shrunk ? "" : ", and may shrink further", command));
}

std::string log_text(const Finding& finding) {
  constexpr std::size_t most_bytes = 256 << 10;
  const std::size_t cut = finding.log.size() - std::min(finding.log.size(), most_bytes);
  return fmt::format("{}\n{}{}{}", title_of(finding.symptom.failure),
                     finding.symptom.failure.evidence, kernel_log_heading,
                     std::string_view(finding.log).substr(cut));
}

std::string kernel_part_of(std::string_view log_text) {
  return std::string(vm::text_after(log_text, kernel_log_heading));
}

std::string duration_text(double seconds) {
  const auto whole = std::llround(seconds);
  return whole < 60     ? fmt::format("{} s", whole)
         : whole < 3600 ? fmt::format("{} min {} s", whole / 60, whole % 60)
                        : fmt::format("{} h {} min", whole / 3600, whole / 60 % 60);
}

Summary::Summary(const Record& of, const std::filesystem::path& folder,
                 const std::vector<Symptom>& baseline)
    : record(of) {
  for (const Finding& finding : record.findings) {
    const std::string file = finding_file(finding.name, ".yaml");
    const bool is_known = std::ranges::any_of(
        baseline, [&finding](const Symptom& known) { return known.explains(finding.symptom); });
    items.push_back({&finding, is_known, file, finding_file(finding.name, ".log"),
                     vm_command(record.subject, folder / file)});
  }
  std::ranges::sort(items, {}, [](const Item& item) {
    const runner::Failure& failure = item.finding->symptom.failure;
    return std::tie(item.is_known, failure.kind, failure.signature, item.scenario_file);
  });
}

std::size_t Summary::new_findings() const {
  return std::ranges::count(items, false, &Item::is_known);
}

std::string Summary::headline() const {
  return fmt::format(
      "{} in {}: {}{}", counted(record.cases, "case"), duration_text(record.seconds),
      items.empty() ? "no finding" : counted(std::ssize(items), "finding"),
      new_findings() == items.size() ? "" : fmt::format(", {} of them new", new_findings()));
}

std::string Summary::text() const {
  std::string text = record.sweep.empty() ? "" : aligned(sweep_table(record.sweep)) + '\n';
  for (const Item& item : items) {
    const Finding& finding = *item.finding;
    text += fmt::format("{} {}\n  in {} of {}{}: {}\n", item.is_known ? "KNOWN" : "FOUND",
                        title_of(finding.symptom.failure), finding.reproduced,
                        counted(finding.tries, "run"), finding.is_shrunk ? "" : ", not yet shrunk",
                        printable(item.command));
  }
  return text + headline() + '\n';
}

std::vector<runner::Verdict> Summary::verdicts() const {
  std::vector<runner::Verdict> verdicts;
  for (const Item& item : items) {
    runner::Verdict& verdict = verdicts.emplace_back(
        runner::Verdict{.name = item.finding->name,
                        .seed = item.finding->scenario.seed,
                        // The worst, so that a baseline made of these judges only their failures.
                        .grade = runner::Grade::unfinished,
                        .output = reproducer_text(*item.finding, item.command)});
    (item.is_known ? verdict.known_failures : verdict.failures)
        .push_back(item.finding->symptom.failure);
  }
  return verdicts;
}

}  // namespace ovcam::hunt
