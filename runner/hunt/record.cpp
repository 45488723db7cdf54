#include "runner/hunt/record.hpp"

#include <algorithm>
#include <cctype>

#include <fmt/format.h>

#include "support/error.hpp"

namespace ovcam::hunt {

Finding* Record::finding_for(const Symptom& symptom) {
  const auto found = std::ranges::find_if(
      findings, [&symptom](const Finding& finding) { return finding.symptom.explains(symptom); });
  return found == findings.end() ? nullptr : &*found;
}

Finding& Record::add(Finding finding) {
  constexpr std::size_t longest = 60;
  const Symptom& symptom = finding.symptom;
  const std::string_view kind = name_of(symptom.failure.kind);
  // The faults beside its cause would be misleading, once it is shrunk.
  const std::string words =
      fmt::format("{} {} {}", symptom.core.starts_with(kind) ? "" : kind, symptom.core,
                  symptom.causes.size() == 1 ? *symptom.causes.begin() : "");
  std::string stem;
  for (const char letter : words.substr(0, longest)) {
    const bool is_kept = std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
    stem.append(is_kept || (!stem.empty() && !stem.ends_with('-')) ? 1 : 0, is_kept ? letter : '-');
  }
  stem.erase(stem.find_last_not_of('-') + 1);
  finding.name = stem;
  for (int number = 2; std::ranges::count(findings, finding.name, &Finding::name) > 0; ++number) {
    finding.name = fmt::format("{}-{}", stem, number);
  }
  return findings.emplace_back(std::move(finding));
}

void Record::absorb_into(Finding& finding) {
  findings.remove_if([&finding](const Finding& other) {
    const bool is_same = &other != &finding && finding.symptom.explains(other.symptom);
    if (is_same) {
      finding.hits += other.hits;
      finding.found_after_seconds =
          std::min(finding.found_after_seconds, other.found_after_seconds);
    }
    return is_same;
  });
}

void Record::merge(Record other, const std::string& origin) {
  if (!subject.digest.empty() && subject.digest != other.subject.digest) {
    throw InputError(
        fmt::format("{} is a hunt in another kernel, driver, command or scenario; merge only "
                    "shards of one hunt",
                    origin));
  }
  subject = other.subject;
  cases += other.cases;
  reruns += other.reruns;
  seconds += other.seconds;
  error = error.empty() ? other.error : error;
  coverage.add(other.coverage.files());
  for (auto& [number, row] : other.sweep) {
    sweep.try_emplace(number, std::move(row));
  }
  for (Finding& finding : other.findings) {
    Finding* known = finding_for(finding.symptom);
    const auto rank = [](const Finding& one) {
      return std::tuple(one.symptom.causes.size(), !one.is_shrunk, one.scenario.timeline.size());
    };
    if (known != nullptr && rank(*known) <= rank(finding)) {
      known->hits += finding.hits;
    } else {
      absorb_into(add(std::move(finding)));
    }
  }
}

}  // namespace ovcam::hunt
