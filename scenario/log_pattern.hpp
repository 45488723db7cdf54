// A pattern of `kernel_log`: a POSIX extended regular expression on bytes, with GNU's escapes.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace re2 {
class RE2;
}  // namespace re2

namespace ovcam::scenario {

/// RE2 runs it, so that no pattern and no log can take the machine's time or memory.
class LogPattern {
 public:
  /// Throws InputError if the pattern is malformed or too large.
  explicit LogPattern(std::string pattern);

  [[nodiscard]] std::optional<std::string> first_match(std::string_view log) const;
  /// False if it needs a line break, a character before `^` or one after `$`.
  [[nodiscard]] bool can_match() const;

 private:
  std::string pattern_;
  std::shared_ptr<const re2::RE2> compiled_;
};

}  // namespace ovcam::scenario
