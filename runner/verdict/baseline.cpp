#include "runner/verdict/baseline.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "support/text.hpp"

namespace ovcam::runner {
namespace {

/// These say nothing of the driver, so no baseline may hold them.
bool leaves_untested(const Failure& failure) {
  return failure.kind == FailureKind::incomplete || failure.kind == FailureKind::not_attached;
}

/// With the known ones, and without what a baseline has added.
std::set<std::string> failure_titles(const Verdict& verdict) {
  std::set<std::string> titles;
  for (const auto* failures : {&verdict.failures, &verdict.known_failures}) {
    for (const Failure& failure : *failures) {
      if (failure.kind != FailureKind::regression) {
        titles.insert(title_of(failure));
      }
    }
  }
  return titles;
}

bool shows_rare_failure(const std::set<std::string>& titles, const Baseline::Entry& entry) {
  return std::ranges::any_of(
      titles, [&](const auto& title) { return entry.rare_failures.contains(title); });
}

}  // namespace

void Baseline::apply(Verdict& verdict) const {
  const auto found = entries.find(printable(verdict.name));
  if (found == entries.end()) {
    verdict.notes.emplace_back("the baseline lacks this scenario; --save-baseline adds it");
    return;
  }
  const Entry& entry = found->second;
  const std::set<std::string> titles = failure_titles(verdict);
  std::erase_if(verdict.failures, [&](const Failure& failure) {
    const std::string title = title_of(failure);
    const bool is_known = !leaves_untested(failure) &&
                          (entry.failures.contains(title) || entry.rare_failures.contains(title));
    if (is_known) {
      verdict.known_failures.push_back(failure);
    }
    return is_known;
  });

  const Grade grade = verdict.grade.value_or(Grade::unfinished);
  // What ended such a run early is a failure of its own, and it may have hidden others.
  if (grade == Grade::unfinished && (!verdict.passed() || shows_rare_failure(titles, entry))) {
    return;
  }
  // A fault that did not fire shows nothing about what it used to do.
  const bool may_be_better = verdict.passed() && grade != Grade::never_struck;
  if (is_worse(grade, entry.grade) && !entry.rare_grades.contains(grade)) {
    verdict.failures.push_back(
        {FailureKind::regression, std::string(name_of(grade)),
         fmt::format("worse than the baseline: the outcome is {}, and was {}", name_of(grade),
                     name_of(entry.grade))});
  } else if (is_worse(entry.grade, grade) && !entry.rare_grades.contains(grade) && may_be_better) {
    verdict.notes.push_back(fmt::format("better than the baseline: the outcome is {}, and was {}",
                                        name_of(grade), name_of(entry.grade)));
  }
  for (const std::string& title : entry.failures) {
    if (!titles.contains(title) && may_be_better) {
      verdict.notes.push_back(fmt::format("better than the baseline: no more {}", title));
    }
  }
}

void Baseline::record(const Verdict& verdict) {
  if (!verdict.grade || std::ranges::any_of(verdict.failures, leaves_untested)) {
    return;
  }
  Entry& entry = entries[printable(verdict.name)];
  std::set<std::string> titles = failure_titles(verdict);
  if (verdict.grade == Grade::unfinished && shows_rare_failure(titles, entry)) {
    return;
  }
  std::erase_if(titles, [&](const auto& title) { return entry.rare_failures.contains(title); });
  entry.failures = std::move(titles);
  if (!entry.rare_grades.contains(*verdict.grade)) {
    entry.grade = *verdict.grade;
  }
}

}  // namespace ovcam::runner
