// A pattern of `kernel_log`.
#pragma once

#include <array>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>

#include <regex.h>

namespace ovcam::scenario {

/// The C library's, since std::regex overflows the stack on a long line.
class LogPattern {
 public:
  explicit LogPattern(const std::string& pattern)
      : error_(::regcomp(&compiled_, pattern.c_str(), REG_EXTENDED | REG_NOSUB)) {}
  ~LogPattern() {
    if (error_ == 0) {
      ::regfree(&compiled_);
    }
  }
  LogPattern(const LogPattern&) = delete;
  LogPattern& operator=(const LogPattern&) = delete;

  [[nodiscard]] std::string problem() const {
    std::array<char, 128> text{};
    if (error_ != 0) {
      ::regerror(error_, &compiled_, text.data(), text.size());
    }
    return text.data();
  }

  [[nodiscard]] std::optional<std::string> first_match(std::string_view log) const {
    std::istringstream lines{std::string(log)};
    for (std::string line; error_ == 0 && std::getline(lines, line);) {
      if (line.ends_with('\r')) {
        line.pop_back();
      }
      if (::regexec(&compiled_, line.c_str(), 0, nullptr, 0) == 0) {
        return line;
      }
    }
    return std::nullopt;
  }

 private:
  regex_t compiled_{};
  int error_;
};

}  // namespace ovcam::scenario
