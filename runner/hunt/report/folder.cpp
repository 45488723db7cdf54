#include "runner/hunt/report/folder.hpp"

#include <cerrno>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>

#include "runner/hunt/digest.hpp"
#include "runner/hunt/report/page.hpp"
#include "runner/hunt/report/record_json.hpp"
#include "runner/verdict/baseline_file.hpp"
#include "runner/verdict/junit.hpp"
#include "runner/vm/reports/fields.hpp"
#include "runner/vm/tools.hpp"
#include "support/error.hpp"
#include "support/output_file.hpp"
#include "support/text.hpp"

namespace ovcam::hunt {
namespace {

constexpr const char* junit_file = "junit.xml";
constexpr const char* page_file = "report.html";

std::string hunt_junit(const Summary& summary, bool has_ended) {
  std::vector<runner::Verdict> verdicts = summary.verdicts();
  std::ranges::for_each(verdicts, [](runner::Verdict& verdict) { verdict.grade.reset(); });
  if (!has_ended) {
    return runner::junit_xml(verdicts, std::array<std::string, 1>{"hunt"});
  }
  const Record& record = summary.record;
  runner::Verdict& whole = verdicts.emplace_back(
      runner::Verdict{.name = "hunt",
                      .elapsed = std::chrono::round<std::chrono::milliseconds>(
                          std::chrono::duration<double>(record.seconds)),
                      .output = summary.text()});
  if (!record.error.empty()) {
    whole.failures.push_back({runner::FailureKind::incomplete, "the hunt stopped", record.error});
  }
  return runner::junit_xml(verdicts, {});
}

}  // namespace

std::vector<Symptom> read_known_symptoms(const std::filesystem::path& file) {
  if (vm::has_text(vm::read_whole(file), "\"ovcam_hunt\"")) {
    return read_report_symptoms(file);
  }
  std::vector<Symptom> symptoms;
  for (const auto& [name, entry] : runner::read_baseline(file).entries) {
    for (const auto* titles : {&entry.failures, &entry.rare_failures}) {
      for (const std::string_view title : *titles) {  // "[KIND] SIGNATURE"
        if (const auto kind = runner::find_failure_kind(vm::text_before(title.substr(1), "]"))) {
          symptoms.emplace_back(runner::Failure{*kind, std::string(vm::text_after(title, "] "))});
        }
      }
    }
  }
  return symptoms;
}

HuntFolder::HuntFolder(std::filesystem::path path, std::filesystem::path junit, FileGuard& guard)
    : path_(std::move(path)), junit_(std::move(junit)) {
  std::error_code error;
  std::filesystem::create_directories(path_ / "findings", error);
  lock_ = FileDescriptor(::open(path_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (error || !lock_) {
    throw InputError(fmt::format("--out: cannot make the folder {}: {}", path_.string(),
                                 error_text(error ? error.value() : errno)));
  }
  if (::flock(lock_.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw InputError(fmt::format("another hunt is using {}; give each shard an --out of its own",
                                 path_.string()));
  }
  for (const char* name : {report_file, search_file, junit_file, page_file}) {
    guard.add_output(path_ / name, "the hunt's file");
  }
  if (link_target(std::filesystem::absolute(junit_.empty() ? path_ / junit_file : junit_))
          .lexically_normal() ==
      link_target(std::filesystem::absolute(path_ / junit_file)).lexically_normal()) {
    junit_.clear();
  }
  guard.add_output(junit_, "the JUnit report", {"<", ".xml"});
}

Record HuntFolder::resume(const Subject& subject) {
  Record record = std::filesystem::exists(path_ / report_file) ? read_record(path_) : Record();
  if (record.cases == 0) {
    record = {};
  } else if (record.subject.digest != subject.digest) {
    throw InputError(fmt::format(
        "{} holds a hunt in another kernel, driver, command or scenario; give a new --out. To see "
        "whether its findings are fixed, give {} to `ovcam vm`",
        path_.string(), (path_ / "findings").string()));
  }
  for (const Finding& finding : record.findings) {
    written_[finding_file(finding.name, ".yaml")] = written_[finding_file(finding.name, ".log")] =
        0;
  }
  record.subject = subject;
  record.error.clear();
  return record;
}

void HuntFolder::save(const Summary& summary, bool has_ended) {
  std::map<std::string, std::uint64_t> outdated = written_;
  for (const Summary::Item& item : summary.items) {
    write_if_changed(item.scenario_file, reproducer_text(*item.finding, item.command));
    write_if_changed(item.log_file, log_text(*item.finding));
    outdated.erase(item.scenario_file);
    outdated.erase(item.log_file);
  }
  replace_file(path_ / search_file, search_json(summary.record), "the search's memory");
  replace_file(path_ / report_file, report_json(summary), "the report");
  replace_file(path_ / page_file, report_page(summary), "the report");
  const std::string junit = hunt_junit(summary, has_ended);
  replace_file(path_ / junit_file, junit, "the JUnit report");
  if (!junit_.empty() && (has_ended || !is_stream(junit_))) {
    replace_file(junit_, junit, "the JUnit report");
  }
  // These are of findings that have turned out to be the same as another.
  for (const auto& [name, content] : outdated) {
    std::filesystem::remove(path_ / name);
    written_.erase(name);
  }
}

void HuntFolder::write_if_changed(const std::string& name, const std::string& content) {
  if (const std::uint64_t now = digest(content); written_[name] != now) {
    replace_file(path_ / name, content, "the finding");
    written_[name] = now;
  }
}

}  // namespace ovcam::hunt
