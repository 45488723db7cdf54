#include "runner/vm/reports/kernel_failures.hpp"

#include <algorithm>
#include <functional>

#include <fmt/format.h>

#include "runner/vm/reports/fields.hpp"
#include "runner/vm/reports/symptoms.hpp"

namespace ovcam::vm {
namespace {

constexpr std::size_t most_failures = 8;
constexpr std::size_t most_stacks = 3;
constexpr std::size_t most_details = 6;
/// Those down to the driver's first are shown even so.
constexpr std::ptrdiff_t usual_frames = 8;

struct TitledStack {
  std::string title;
  CallStack frames;
};

/// Whoever comes upon damaged memory need not have anything to do with it.
constexpr std::string_view noticed_title = "noticed at:";

/// Each of these starts a stack.
constexpr std::pair<std::string_view, std::string_view> stack_titles[] = {
    {"Allocated in ", "allocated at:"},
    {"Allocated by task", "allocated at:"},
    {"Freed in ", "freed at:"},
    {"Freed by task", "freed at:"},
    {"Slab 0x", noticed_title},
    {"NMI backtrace for cpu", "another processor:"},
    {"task:", ""},
};

/// Registers, dumps, rules and what is the same in every report.
constexpr std::string_view noise_starts[] = {
    "CPU: ",         "Hardware name", "Modules linked", "Tainted: ",  "PGD ",
    "Call Trace",    "Code: ",        "RIP: ",          "RSP: ",      "RAX: ",
    "RDX: ",         "RBP: ",         "R10: ",          "R13: ",      "FS: ",
    "CS: ",          "CR2: ",         "DR0: ",          "DR3: ",      "PKRU: ",
    "Object ",       "Redzone ",      "Padding ",       "Bytes b4 ",  "-----",
    "=====",         "---[ ",         "\"echo 0 >",     "#PF: error", "Disabling lock",
    "Kernel Offset", "FIX ",          "ffff",           "00000000",   " ",
    report_prefix};

/// Frames of the code that prints a report.
constexpr std::string_view reporting_functions[] = {
    "dump_stack",       "dump_stack_lvl", "panic",
    "nmi_panic",        "print_trailer",  "object_err",
    "slab_err",         "check_object",   "check_bytes_and_report",
    "nmi_cpu_backtrace"};

bool is_noise(std::string_view line) {
  return line.empty() || std::ranges::any_of(noise_starts, [line](std::string_view start) {
           return line.starts_with(start);
         });
}

std::vector<TitledStack> stacks_in(LogLines lines, const DriverSymbols& symbols) {
  std::vector<TitledStack> stacks(1);
  bool in_nmi = false;
  for (const std::string_view line : lines) {
    const auto* title = std::ranges::find_if(
        stack_titles, [line](const auto& known) { return line.starts_with(known.first); });
    if (title != std::end(stack_titles)) {
      // "task:NAME   state:D ..."
      stacks.push_back({title->second.empty()
                            ? fmt::format("task {}:", text_before(text_after(line, ":"), " "))
                            : std::string(title->second)});
    } else if (line == " </TASK>") {
      stacks.emplace_back();
    } else if (line == " <NMI>" || line == " </NMI>") {
      in_nmi = line == " <NMI>";
    } else if (auto frame = parse_stack_frame(line);
               frame && (!in_nmi || frame->is_exact) &&
               std::ranges::count(reporting_functions, frame->function()) == 0) {
      CallStack& frames = stacks.back().frames;
      if (frames.empty() || frames.back().text() != frame->text()) {
        frames.push_back(std::move(*frame));
      }
    }
  }
  std::erase_if(stacks, [](const TitledStack& stack) { return stack.frames.empty(); });
  for (TitledStack& stack : stacks) {
    symbols.resolve(stack.frames);
  }
  return stacks;
}

/// Leaves out the stacks that do not pass through the driver, if any does.
void prefer_drivers(std::vector<TitledStack>& stacks, const DriverSymbols& symbols) {
  const auto is_foreign = [&symbols](const TitledStack& stack) {
    return std::ranges::none_of(stack.frames,
                                std::bind_front(&DriverSymbols::is_drivers, &symbols));
  };
  if (!std::ranges::all_of(stacks, is_foreign)) {
    std::erase_if(stacks, is_foreign);
  }
}

std::string describe_stack(const TitledStack& stack, const DriverSymbols& symbols) {
  constexpr std::ptrdiff_t callers = 3;
  const CallStack& frames = stack.frames;
  const auto own =
      std::ranges::find_if(frames, std::bind_front(&DriverSymbols::is_drivers, &symbols));
  const std::ptrdiff_t shown = std::min(
      std::ssize(frames),
      std::max(usual_frames, own == frames.end() ? 0 : own - frames.begin() + 1 + callers));
  std::string text = stack.title.empty() ? "" : '\n' + stack.title;
  for (const StackFrame& frame : std::span(frames).first(shown)) {
    const std::string module = frame.module.empty() ? "" : fmt::format(" [{}]", frame.module);
    const std::vector<SourceLine> places = symbols.source_lines(frame);
    for (const SourceLine& line : places) {
      text += fmt::format("\n  {} at {}{}", line.function, line.place,
                          &line == &places.back() ? module : " (inlined)");
    }
    if (places.empty()) {
      text += "\n  " + frame.text();
    }
  }
  return text;
}

/// An oops prints its instruction pointer again at its end, and a panic every processor's stack.
std::string describe_stacks(const std::vector<TitledStack>& stacks, const DriverSymbols& symbols) {
  const auto same_place = [](const TitledStack& one, const TitledStack& other) {
    return std::ranges::equal(one.frames, other.frames, {}, &StackFrame::text, &StackFrame::text);
  };
  std::string text;
  std::size_t count = 0;
  for (auto stack = stacks.begin(); stack != stacks.end() && count < most_stacks; ++stack) {
    if (std::none_of(stacks.begin(), stack, std::bind_front(same_place, *stack))) {
      text += describe_stack(*stack, symbols);
      ++count;
    }
  }
  return text;
}

/// The lines from a symptom to the end of its report.
LogLines report_from(LogLines log, const Symptom& symptom) {
  constexpr std::size_t longest_heading = 20;
  bool in_heading = symptom.has_sequel;
  std::size_t end = 1;
  for (; end < log.size(); ++end) {
    const std::string_view line = log[end];
    in_heading = in_heading && end < longest_heading && !parse_stack_frame(line);
    if (line.starts_with("---[ end ") || line.starts_with("FIX ") ||
        line.starts_with(report_prefix) || (!in_heading && symptom_in(line) != nullptr)) {
      break;
    }
  }
  return log.first(end);
}

/// What the kernel says in words: just before the symptom, and from there to the stack.
std::string details_of(LogLines before, LogLines report) {
  constexpr std::size_t lines_before = 3;
  auto first = before.end();
  while (before.end() - first < std::ptrdiff_t{lines_before} && first != before.begin() &&
         !is_noise(first[-1]) && symptom_in(first[-1]) == nullptr) {
    --first;
  }
  std::vector<std::string_view> lines(first, before.end());
  for (const std::string_view line : report.subspan(1)) {
    if (parse_stack_frame(line) || line.starts_with("Allocated ") || line.starts_with("task:")) {
      break;
    }
    if (!is_noise(line) && lines.size() < most_details) {
      lines.push_back(line);
    }
  }
  std::string text;
  for (const std::string_view line : lines) {
    text += fmt::format("\n{}", line);
  }
  return text;
}

std::string signature_of(std::string_view pattern, std::string_view function) {
  std::string signature(text_before(pattern, "["));
  if (const auto place = text_after(pattern, "["); !place.empty() && !function.empty()) {
    signature += fmt::format("{}{}", text_before(place, "{}"), function);
  }
  return signature;
}

runner::Failure failure_of(const Symptom& symptom, std::string_view message,
                           const std::vector<TitledStack>& stacks, const DriverSymbols& symbols) {
  message.remove_prefix(message.starts_with(report_prefix) ? report_prefix.size() : 0);
  std::string function;
  if (!stacks.empty() &&
      (stacks.front().title != noticed_title || !has_text(symptom.signature, " from "))) {
    const CallStack& frames = stacks.front().frames;
    function = symbols.function_in(frames);
    // With no frame of the driver's, the kernel's own place still tells one report from another.
    if (function.empty() && frames.front().is_exact) {
      function = frames.front().function();
    }
  }
  return {symptom.kind,
          symptom.signature.empty() ? std::string(text_before(message, ","))
                                    : signature_of(symptom.signature, function),
          fmt::format("{}: {}", symptom.meaning, message)};
}

/// Such a report would be another on each run, and would say nothing new.
bool is_consequence(std::string_view message, const Symptom& symptom,
                    const std::vector<runner::Failure>& earlier) {
  using runner::FailureKind;
  if (std::ranges::count(earlier, FailureKind::corruption, &runner::Failure::kind) > 0) {
    return symptom.kind != FailureKind::corruption ||
           symptom.signature.starts_with("memory corruption");
  }
  return !earlier.empty() && message.starts_with("Kernel panic") &&
         (has_text(message, "Fatal exception") || has_text(message, "hung_task"));
}

/// Corruption spreads. Where one report of it names a function, those that name none are its
/// effects.
void drop_unplaced_corruption(std::vector<runner::Failure>& failures) {
  const auto is_corruption = [](bool placed, const runner::Failure& failure) {
    return failure.kind == runner::FailureKind::corruption &&
           placed == (has_text(failure.signature, " from ") || has_text(failure.signature, " in "));
  };
  if (std::ranges::any_of(failures, std::bind_front(is_corruption, true))) {
    std::erase_if(failures, std::bind_front(is_corruption, false));
  }
}

}  // namespace

std::vector<runner::Failure> kernel_failures(LogLines log, std::uint64_t taints,
                                             const DriverSymbols& symbols) {
  using runner::Failure;
  std::vector<Failure> failures;
  bool agent_scans = false;
  for (std::size_t at = 0; at < log.size() && failures.size() < most_failures; ++at) {
    const std::string_view message = log[at];
    const Symptom* symptom = symptom_in(message);
    agent_scans |= message.starts_with(report_prefix) && message.ends_with(kmemleak_report);
    if (symptom == nullptr || (agent_scans && message.starts_with("kmemleak: ")) ||
        is_consequence(message, *symptom, failures)) {
      continue;
    }
    const LogLines report = report_from(log.subspan(at), *symptom);
    std::vector<TitledStack> stacks = stacks_in(report, symbols);
    prefer_drivers(stacks, symbols);
    Failure failure = failure_of(*symptom, message, stacks, symbols);
    // The agent's word on who had some memory counts only where the kernel's names no function.
    const bool is_needless =
        message.starts_with("ovcam: damaged ") && std::erase_if(failures, [](const Failure& one) {
                                                    return one.signature == "write after free";
                                                  }) == 0;
    if (!is_needless && std::ranges::count(failures, failure.signature, &Failure::signature) == 0) {
      const LogLines before = log.first(message.starts_with(report_prefix) ? 0 : at);
      failure.evidence += details_of(before, report) + describe_stacks(stacks, symbols);
      failures.push_back(std::move(failure));
    }
    at += report.size() - 1;
  }
  drop_unplaced_corruption(failures);
  const std::size_t reports = failures.size();
  for (const Taint& taint : serious_taints(taints)) {
    // The kernel prints reports of many kinds as warnings.
    const auto explains = [&taint](const Failure& failure) {
      return failure.kind == taint.kind || (taint.kind == runner::FailureKind::warning &&
                                            failure.kind != runner::FailureKind::leak);
    };
    if (std::ranges::none_of(std::span(failures).first(reports), explains)) {
      failures.push_back({taint.kind, fmt::format("taint {}", taint.letter),
                          fmt::format("the kernel set its taint flag {}, for {}; see its log",
                                      taint.letter, taint.meaning)});
    }
  }
  return failures;
}

std::pair<std::string, std::string> stack_after(std::string_view report, LogLines log,
                                                const DriverSymbols& symbols) {
  const auto title = std::ranges::find(log, fmt::format("{}{}", report_prefix, report));
  const LogLines rest(title + (title == log.end() ? 0 : 1), log.end());
  const auto end = std::ranges::find_if_not(
      rest, [](std::string_view line) { return parse_stack_frame(line).has_value(); });
  const std::vector<TitledStack> stacks = stacks_in({rest.begin(), end}, symbols);
  if (stacks.empty()) {
    return {};
  }
  return {symbols.function_in(stacks.front().frames), describe_stacks(stacks, symbols)};
}

void add_stacks(runner::Failure& failure, LogLines answer, const DriverSymbols& symbols) {
  std::vector<TitledStack> stacks = stacks_in(answer, symbols);
  prefer_drivers(stacks, symbols);
  if (!stacks.empty()) {
    failure.signature += signature_of("[ in {}]", symbols.function_in(stacks.front().frames));
  }
  failure.evidence += describe_stacks(stacks, symbols);
}

}  // namespace ovcam::vm
