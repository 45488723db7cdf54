// Takes the kernel's text apart. The results point into their arguments.
#pragma once

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <string_view>
#include <vector>

namespace ovcam::vm {

/// Starts the lines of the kernel's log that the guest writes for the host.
inline constexpr std::string_view report_prefix = "ovcam: ";
/// One of them, after which the agent sorts out what kmemleak finds.
inline constexpr std::string_view kmemleak_report = "scanning for leaks";
/// One of them, which the stack of that request follows.
inline constexpr std::string_view failed_request_report = "a control request failed at";

[[nodiscard]] inline bool has_text(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

/// All of `text` if it lacks the mark.
[[nodiscard]] inline std::string_view text_before(std::string_view text, std::string_view mark) {
  return text.substr(0, text.find(mark));
}

/// Nothing if it lacks the mark.
[[nodiscard]] inline std::string_view text_after(std::string_view text, std::string_view mark) {
  const auto at = text.find(mark);
  return at == std::string_view::npos ? std::string_view() : text.substr(at + mark.size());
}

/// The pieces between separators, without the empty ones.
[[nodiscard]] inline std::vector<std::string_view> fields_of(std::string_view text,
                                                             std::string_view separator = " ") {
  std::vector<std::string_view> fields;
  for (; !text.empty(); text = text_after(text, separator)) {
    if (const auto field = text_before(text, separator); !field.empty()) {
      fields.push_back(field);
    }
  }
  return fields;
}

/// The number that `text` starts with, after any spaces, or 0. "0x" makes it hexadecimal.
[[nodiscard]] inline std::uint64_t number_in(std::string_view text, int base = 10) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  if (text.starts_with("0x")) {
    text.remove_prefix(2);
    base = 16;
  }
  std::uint64_t value = 0;
  std::from_chars(text.data(), text.data() + text.size(), value, base);
  return value;
}

}  // namespace ovcam::vm
