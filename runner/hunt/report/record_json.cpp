#include "runner/hunt/report/record_json.hpp"

#include <cmath>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "runner/hunt/scenario_text.hpp"
#include "runner/vm/tools.hpp"
#include "scenario/reader/reader.hpp"
#include "support/error.hpp"
#include "support/log.hpp"

namespace ovcam::hunt {
namespace {

using ReportJson = nlohmann::ordered_json;

constexpr int report_version = 1;

/// A kernel's log need not be UTF-8.
std::string json_text(const ReportJson& json, int indent) {
  return json.dump(indent, ' ', false, ReportJson::error_handler_t::replace) + '\n';
}

double in_tenths(double seconds) {
  return std::round(seconds * 10) / 10;
}

ReportJson json_of(const Summary::Item& item) {
  const Finding& finding = *item.finding;
  return {{"kind", name_of(finding.symptom.failure.kind)},
          {"signature", finding.symptom.failure.signature},
          {"scenario", item.scenario_file},
          {"command", item.command},
          {"tries", finding.tries},
          {"reproduced", finding.reproduced},
          {"new", !item.is_known},
          {"shrunk", finding.is_shrunk},
          {"hits", finding.hits},
          {"similar_cases", finding.similar_cases},
          {"found_after_seconds", in_tenths(finding.found_after_seconds)},
          {"log", item.log_file},
          {"evidence", finding.symptom.failure.evidence},
          {"scenario_text", commented_scenario(finding.scenario)}};
}

Symptom symptom_from(const ReportJson& finding) {
  const auto kind = runner::find_failure_kind(finding.at("kind").get<std::string>());
  if (!kind) {
    throw InputError("a finding has a kind that this ovcam does not know");
  }
  return Symptom({*kind, finding.at("signature"), finding.value("evidence", "")});
}

Finding finding_from(const ReportJson& json, const std::filesystem::path& folder) {
  // Only its last part, so that a report cannot name a file elsewhere.
  const std::string name = std::filesystem::path(json.at("scenario").get<std::string>()).stem();
  if (name.empty() || name.find_first_of("\"<>&") != std::string::npos) {
    throw InputError("a finding's scenario has a name that no hunt gives");
  }
  const std::filesystem::path log = folder / finding_file(name, ".log");
  return {.symptom = symptom_from(json),
          .name = name,
          .scenario = scenario::read_scenario_text(json.at("scenario_text"), {}, name),
          .log = std::filesystem::exists(log) ? kernel_part_of(vm::read_whole(log)) : "",
          .tries = json.at("tries"),
          .reproduced = json.at("reproduced"),
          .hits = json.at("hits"),
          .similar_cases = json.at("similar_cases"),
          .is_shrunk = json.at("shrunk"),
          .found_after_seconds = json.at("found_after_seconds")};
}

/// Calls `read` with the file's content, and names the file in any error.
auto with_report(const std::filesystem::path& file, const auto& read) {
  const std::string text = vm::read_whole(file);
  try {
    const ReportJson report = ReportJson::parse(text);
    if (report.at("ovcam_hunt") != report_version) {
      throw InputError("a newer ovcam has written it");
    }
    return read(report);
  } catch (const ReportJson::exception&) {
    throw InputError(fmt::format("{} is not the report of a hunt", file.string()));
  } catch (const InputError& error) {
    throw InputError(fmt::format("cannot read {}: {}", file.string(), error.what()));
  }
}

ReportJson json_of(const RunShape& shape) {
  ReportJson json = {{"frames", shape.frames},
                     {"phases", ReportJson::array()},
                     {"registers", ReportJson::array()}};
  for (const RequestPhase& phase : shape.phases) {
    json["phases"].push_back(std::tuple(phase.name, phase.first, phase.last));
  }
  for (const faults::RegisterRef target : shape.registers) {
    json["registers"].push_back(std::tuple(target.chip, target.address));
  }
  return json;
}

RunShape shape_from(const ReportJson& json) {
  RunShape shape{.frames = json.at("frames")};
  for (const ReportJson& phase : json.at("phases")) {
    shape.phases.push_back(
        {phase.at(0), phase.at(1),
         std::max(phase.at(1).get<std::int64_t>(), phase.at(2).get<std::int64_t>())});
  }
  for (const ReportJson& target : json.at("registers")) {
    shape.registers.push_back({target.at(0), target.at(1)});
  }
  return shape;
}

/// A hunt can do without it, so one that is damaged costs only a warning.
void read_search(const std::filesystem::path& file, Record& record) try {
  const ReportJson json = ReportJson::parse(vm::read_whole(file));
  SearchMemory memory{json.at("proposals")};
  json.at("features").get_to(memory.features);
  json.at("combinations").get_to(memory.combinations);
  for (const ReportJson& kept : json.at("corpus")) {
    std::ignore = scenario::read_scenario_text(kept.at("scenario"), {});
    memory.corpus.push_back({kept.at("scenario"), shape_from(kept.at("shape"))});
  }
  for (const auto& counts : json.at("coverage").items()) {
    const Bytes data = counts.value();
    record.coverage.add({{counts.key(), {data.begin(), data.end()}}});
  }
  record.search = std::move(memory);
} catch (const std::exception& error) {
  log::warning("the search starts anew, since {} cannot be read: {}", file.string(), error.what());
}

}  // namespace

std::string report_json(const Summary& summary) {
  const Record& record = summary.record;
  ReportJson report = {{"ovcam_hunt", report_version},
                       {"cases", record.cases},
                       {"reruns", record.reruns},
                       {"seconds", in_tenths(record.seconds)},
                       {"error", record.error.empty() ? ReportJson() : ReportJson(record.error)},
                       {"subject",
                        {{"kernel", record.subject.kernel},
                         {"driver", record.subject.driver},
                         {"options", record.subject.options},
                         {"command", record.subject.command},
                         {"digest", record.subject.digest}}},
                       {"findings", ReportJson::array()},
                       {"sweep", ReportJson::array()}};
  for (const Summary::Item& item : summary.items) {
    report["findings"].push_back(json_of(item));
  }
  for (const auto& [number, row] : record.sweep) {
    report["sweep"].push_back({{"number", number},
                               {"phase", row.phase},
                               {"request", row.request.name},
                               {"register", row.request.target},
                               {"on_error", row.on_error},
                               {"on_unplug", row.on_unplug}});
  }
  return json_text(report, 2);
}

std::string search_json(const Record& record) {
  const SearchMemory& memory = record.search;
  ReportJson json = {{"proposals", memory.proposals},
                     {"features", memory.features},
                     {"combinations", memory.combinations},
                     {"corpus", ReportJson::array()},
                     {"coverage", ReportJson::object()}};
  for (const SearchMemory::Kept& kept : memory.corpus) {
    json["corpus"].push_back({{"scenario", kept.scenario}, {"shape", json_of(kept.shape)}});
  }
  for (const vm::GuestFile& file : record.coverage.files()) {
    json["coverage"][file.path] = Bytes(file.content.begin(), file.content.end());
  }
  return json_text(json, -1);
}

std::vector<Symptom> read_report_symptoms(const std::filesystem::path& file) {
  return with_report(file, [](const ReportJson& report) {
    std::vector<Symptom> symptoms;
    std::ranges::transform(report.at("findings"), std::back_inserter(symptoms), symptom_from);
    return symptoms;
  });
}

Record read_record(const std::filesystem::path& folder) {
  Record record = with_report(folder / report_file, [&folder](const ReportJson& report) {
    const ReportJson& subject = report.at("subject");
    Record read{.subject = {subject.at("kernel"), subject.at("driver"), subject.at("options"),
                            subject.at("command"), subject.at("digest")},
                .cases = report.at("cases"),
                .reruns = report.at("reruns"),
                .seconds = report.at("seconds"),
                .error = report.at("error").is_null() ? "" : report.at("error").get<std::string>()};
    for (const ReportJson& finding : report.at("findings")) {
      read.findings.push_back(finding_from(finding, folder));
    }
    for (const ReportJson& row : report.at("sweep")) {
      read.sweep[row.at("number")] = {row.at("phase"),
                                      {row.at("request"), row.at("register")},
                                      row.at("on_error"),
                                      row.at("on_unplug")};
    }
    return read;
  });
  if (std::filesystem::exists(folder / search_file)) {
    read_search(folder / search_file, record);
  }
  return record;
}

}  // namespace ovcam::hunt
