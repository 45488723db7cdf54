#include "runner/vm/guest/console.hpp"

#include <algorithm>
#include <charconv>

#include <fmt/format.h>

#include "runner/vm/reports/fields.hpp"
#include "support/log.hpp"

namespace ovcam::vm {
namespace {

/// Without the "[    1.234567] " and the "[    T1] " that some kernels add.
std::string_view message_of(std::string_view line) {
  const auto end = line.find("] ");
  return line.starts_with('[') && end != std::string_view::npos ? line.substr(end + 2) : line;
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
  const std::string_view word = text_before(report, " ");
  const std::string_view rest = text_after(report, " ");
  if (word == "attaching") {
    attaching_line_ = lines_.size();
  } else if (word == "ready") {
    reports_.ready = true;
  } else if (word == "awaiting-debugger") {
    reports_.awaits_debugger = true;
  } else if (word == "running") {
    reports_.running = true;
  } else if (word == "answered") {
    reports_.answered = true;
  } else if (word == "finished") {
    reports_.reusable = rest == "reusable";
  } else if (word == "lacks") {
    reports_.lacks = rest;
  } else if (word == "failed") {
    reports_.failed = rest;
  } else if (word == "unloadable") {
    reports_.unloadable = rest;
  } else if (word == "tainted") {
    reports_.taints = number_in(rest);
  } else if (word == "camera") {  // BUSID STEP REASON
    const std::string_view step = text_after(rest, " ");
    const auto last_step = static_cast<std::uint64_t>(CameraProblem::Step::video_node);
    reports_.camera_problems.push_back(
        {std::string(text_before(rest, " ")),
         static_cast<CameraProblem::Step>(std::min(number_in(step), last_step)),
         std::string(text_after(step, " "))});
  } else if (word == "module") {  // NAME SECTION=ADDRESS...
    for (const std::string_view section : fields_of(text_after(rest, " "))) {
      reports_.sections.push_back({std::string(text_before(rest, " ")),
                                   std::string(text_before(section, "=")),
                                   number_in(text_after(section, "="))});
    }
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
  std::string text;
  for (std::size_t at = lines_.size() - std::min(count, lines_.size()); at < lines_.size(); ++at) {
    text += '\n' + lines_[at];
  }
  return text;
}

std::vector<std::string_view> Console::messages() const {
  std::vector<std::string_view> messages(lines_.size());
  std::ranges::transform(lines_, messages.begin(), message_of);
  return messages;
}

}  // namespace ovcam::vm
