#include "runner/vm/guest/console.hpp"

#include <algorithm>
#include <charconv>

#include <fmt/core.h>

#include "support/log.hpp"

namespace ovcam::vm {
namespace {

constexpr std::string_view report_prefix = "ovcam: ";

/// A line shows trouble if it has this start and, further on, this text.
struct Symptom {
  std::string_view start;
  std::string_view text;
  std::string_view meaning;
};
constexpr Symptom symptoms[] = {
    {"WARNING: ", "", "the kernel warned"},
    {"UBSAN: ", "", "the kernel found undefined behaviour"},
    {"BUG: ", "", "the kernel hit a bug"},
    {"kernel BUG at ", "", "the kernel hit a bug"},
    {"", ": 0000 [#", "the kernel oopsed"},
    {"Oops: ", "", "the kernel oopsed"},
    {"general protection fault", "", "the kernel oopsed"},
    {"INFO: task ", "blocked for more than", "a task hung in the kernel"},
    {"watchdog: BUG: ", "", "the kernel locked up"},
    {"rcu: INFO: ", "stall", "the kernel locked up"},
    {"Kernel panic", "", "the kernel panicked"},
};

/// Without the "[    1.234567] " and the "[    T1] " that some kernels add.
std::string_view message_of(std::string_view line) {
  const auto end = line.find("] ");
  return line.starts_with('[') && end != std::string_view::npos ? line.substr(end + 2) : line;
}

const Symptom* symptom_in(std::string_view message) {
  const auto* found = std::ranges::find_if(symptoms, [message](const Symptom& symptom) {
    return message.starts_with(symptom.start) &&
           message.find(symptom.text) != std::string_view::npos;
  });
  return found != std::end(symptoms) ? found : nullptr;
}

bool ends_trouble(const std::string& line) {
  const std::string_view message = message_of(line);
  return message.starts_with("---[ end ") || message.starts_with(report_prefix);
}

}  // namespace

void Console::feed(std::string_view bytes) {
  for (const char letter : bytes) {
    if (letter != '\n') {
      partial_.append(letter == '\r' ? 0 : 1, letter);
      continue;
    }
    log::debug("kernel: {}", partial_);
    if (const auto message = message_of(partial_); message.starts_with(report_prefix)) {
      take_report(message.substr(report_prefix.size()));
    } else if (message.find(": unknown parameter '") != std::string_view::npos) {
      reports_.notes.emplace_back(message);  // a misspelt --param
    }
    lines_.push_back(std::move(partial_));
    partial_.clear();
  }
}

void Console::take_report(std::string_view report) {
  const std::string_view word = report.substr(0, report.find(' '));
  const std::string_view rest = report.substr(std::min(word.size() + 1, report.size()));
  if (word == "attaching") {
    attaching_line_ = lines_.size();
  } else if (word == "running") {
    reports_.running = true;
  } else if (word == "answered") {
    reports_.answered = true;
  } else if (word == "tidied") {
    reports_.fit = rest == "fit";
  } else if (word == "lacks") {
    reports_.lacks = rest;
  } else if (word == "failed") {
    reports_.failed = rest;
  } else if (word == "camera") {
    const auto space = rest.find(' ');
    reports_.camera_problems.push_back({std::string(rest.substr(0, space)),
                                        static_cast<CameraProblem::Step>(rest.at(space + 1) - '0'),
                                        std::string(rest.substr(space + 3))});
  } else if (word == "note") {
    reports_.notes.emplace_back(rest);
  } else if (int status = 0;
             word == "exit" &&
             std::from_chars(rest.data(), rest.data() + rest.size(), status).ec == std::errc()) {
    reports_.exit = status;
    exit_line_ = lines_.size();
  }
}

std::string Console::log() const {
  std::string text;
  for (const std::string& line : lines_) {
    text += line + '\n';
  }
  return text + partial_;
}

std::string Console::driver_log() const {
  std::string text;
  const std::size_t end = exit_line_.value_or(lines_.size());
  for (std::size_t at = attaching_line_.value_or(end); at < end; ++at) {
    if (const auto message = message_of(lines_[at]); !message.starts_with(report_prefix)) {
      text += fmt::format("{}\n", message);
    }
  }
  return text;
}

std::string Console::tail(std::size_t count) const {
  return excerpt(lines_.size() - std::min(count, lines_.size()), lines_.size());
}

std::vector<std::string> Console::troubles() const {
  constexpr std::size_t most_troubles = 3;
  constexpr std::size_t lines_before = 3;
  constexpr std::size_t most_lines = 70;
  std::vector<std::string> found;
  for (std::size_t at = 0; at < lines_.size() && found.size() < most_troubles; ++at) {
    const std::string_view message = message_of(lines_[at]);
    const Symptom* symptom = symptom_in(message);
    if (symptom == nullptr) {
      continue;
    }
    const std::size_t first = at - std::min(at, lines_before);
    const std::size_t limit = std::min(at + most_lines, lines_.size() - 1);
    while (at < limit && !ends_trouble(lines_[at])) {
      ++at;
    }
    found.push_back(fmt::format("{}: {}{}", symptom->meaning, message, excerpt(first, at + 1)));
  }
  return found;
}

std::string Console::excerpt(std::size_t first, std::size_t end) const {
  std::string text;
  for (std::size_t at = first; at < end; ++at) {
    text += '\n' + lines_[at];
  }
  return text;
}

}  // namespace ovcam::vm
