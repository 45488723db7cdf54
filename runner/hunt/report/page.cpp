#include "runner/hunt/report/page.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "hunt_page.hpp"
#include "runner/hunt/scenario_text.hpp"
#include "runner/verdict/junit.hpp"

namespace ovcam::hunt {
namespace {

using runner::element_text;

std::string_view meaning_of(runner::FailureKind kind) {
  using enum runner::FailureKind;
  static const std::map<runner::FailureKind, std::string_view> meanings = {
      {crash, "The kernel oopsed or panicked."},
      {hang, "A call or the command did not end."},
      {corruption, "Memory was read or written where it must not be."},
      {warning, "The kernel printed a warning."},
      {leak, "Something was still allocated after the driver had been unloaded."},
      {swallowed_error,
       "The driver was given an error and told the application nothing, while the stream was dead "
       "or wrong."},
      {no_recovery, "Every fault had ended, and a new stream still did not work."},
      {command_failed, "The command failed under a fault that ended by itself."}};
  return meanings.contains(kind) ? meanings.at(kind) : "";
}

std::string kind_label(const Finding& finding) {
  return fmt::format(R"(<span class="{}">{}</span>)",
                     finding.symptom.is_grave() ? "grave" : "minor",
                     name_of(finding.symptom.failure.kind));
}

/// The first row is the heading. The cells are HTML.
std::string html_table(const std::vector<std::vector<std::string>>& rows) {
  std::string html = fmt::format("<table>\n<tr><th>{}</tr>\n", fmt::join(rows.front(), "<th>"));
  for (const auto& row : std::span(rows).subspan(1)) {
    html += fmt::format("<tr><td>{}</tr>\n", fmt::join(row, "<td>"));
  }
  return html + "</table>\n";
}

std::string overview(const Summary& summary) {
  std::vector<std::vector<std::string>> rows = {{"Kind", "Signature", "Reproduced", "Cases", ""}};
  for (const Summary::Item& item : summary.items) {
    const Finding& finding = *item.finding;
    rows.push_back({kind_label(finding),
                    fmt::format(R"(<a href="#{}">{}</a>)", element_text(finding.name),
                                element_text(finding.symptom.failure.signature)),
                    fmt::format("{} of {}", finding.reproduced, finding.tries),
                    std::to_string(finding.hits), item.is_known ? "known" : "new"});
  }
  return "<h2>Findings</h2>\n" + html_table(rows);
}

std::string finding_section(const Summary::Item& item) {
  const Finding& finding = *item.finding;
  const runner::Failure& failure = finding.symptom.failure;
  return fmt::format(
      R"(<section id="{}">
<h3>{} {}</h3>
<p class="dim">{} It was first seen after {}.</p>
<pre>{}</pre>
<p>This <a href="{}">scenario</a> showed it in {} of {} runs{}. The kernel's <a href="{}">log</a> is of the last of those.</p>
<pre>{}</pre>
<pre class="command">{}</pre>
</section>
)",
      element_text(finding.name), kind_label(finding), element_text(failure.signature),
      meaning_of(failure.kind), duration_text(finding.found_after_seconds),
      element_text(failure.evidence), element_text(item.scenario_file), finding.reproduced,
      finding.tries, finding.is_shrunk ? "" : ", and the hunt ended before it was shrunk",
      element_text(item.log_file), element_text(commented_scenario(finding.scenario)),
      element_text(item.command));
}

std::string sweep_section(const SweepRows& sweep) {
  std::vector<std::vector<std::string>> groups = sweep_table(sweep);
  std::vector<std::vector<std::string>> rows = {
      {"Number", "Phase", "Request", "Register", "On an error", "On an unplug"}};
  for (const auto& [number, row] : sweep) {
    rows.push_back({std::to_string(number), row.phase, row.request.name, row.request.target,
                    row.on_error, row.on_unplug});
  }
  for (auto* table : {&groups, &rows}) {
    for (std::vector<std::string>& row : *table) {
      std::ranges::transform(row, row.begin(), element_text);
    }
  }
  return fmt::format(
      "<h2>Sweep</h2>\n<p>Each control request failed once, and the camera was unplugged once at "
      "each. This is what the driver did.</p>\n{}<details><summary>Every "
      "request</summary>\n{}</details>\n",
      html_table(groups), html_table(rows));
}

}  // namespace

std::string report_page(const Summary& summary) {
  const Record& record = summary.record;
  const Subject& subject = record.subject;
  const std::string title = element_text(fmt::format(
      "Hunt in {}", subject.command.empty() ? fmt::to_string(fmt::join(subject.driver, " and "))
                                            : subject.command.front()));
  std::string html = fmt::format(
      R"(<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{0}</title>
<style>
{1}</style>
<h1>{0}</h1>
<p>{2}. <span class="dim">The guest ran Linux {3}, and {4} further runs confirmed and shrank the findings.</span></p>
)",
      title, embedded::page_css, summary.headline(), element_text(subject.kernel), record.reruns);
  if (!record.error.empty()) {
    html += fmt::format("<h2 class=\"grave\">The hunt stopped</h2>\n<pre>{}</pre>\n",
                        element_text(record.error));
  }
  html += summary.items.empty() ? "" : overview(summary);
  html += record.sweep.empty() ? "" : sweep_section(record.sweep);
  for (const Summary::Item& item : summary.items) {
    html += finding_section(item);
  }
  return html + "</html>\n";
}

}  // namespace ovcam::hunt
