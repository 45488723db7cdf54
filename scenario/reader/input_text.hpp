// The text that is being read, and the problems found in it so far.
#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <string_view>
#include <utility>

namespace ovcam::scenario::reader {

/// A figure that no text may pass, and a message with {} for it.
struct Limit {
  std::size_t most;
  std::string_view message;
};

/// A place is a byte offset into text().
class InputText {
 public:
  /// Decodes `bytes`. Throws ScenarioError if they are too many, or are not text.
  InputText(std::string name, std::string bytes);

  /// Valid UTF-8 with no byte-order mark, and no control character but tab and line feed.
  [[nodiscard]] std::string_view text() const { return text_; }
  /// The text from `place` to the end of its line.
  [[nodiscard]] std::string_view rest_of_line(std::size_t place) const;
  /// Takes time in proportion to the distance from the place last asked for.
  [[nodiscard]] int line_of(std::size_t place);

  /// Notes a problem so that reading can go on. Throws once there are too many.
  void report(std::size_t place, std::string message);
  /// Notes a problem after which reading cannot go on, and throws all of them.
  [[noreturn]] void refuse(std::size_t place, std::string message);
  /// Refuses the text if `figure` is past the limit.
  void enforce(const Limit& limit, std::size_t place, std::size_t figure);
  /// Counts repeats too, so that a caller can tell whether a step went wrong.
  [[nodiscard]] std::size_t reports() const { return reports_; }
  void throw_if_reported() const;

 private:
  [[noreturn]] void throw_problems() const;

  std::string name_;
  std::string text_;
  /// A set, since each alias of a faulty node reports it again.
  std::set<std::pair<std::size_t, std::string>> problems_;
  std::size_t reports_ = 0;
  std::size_t counted_to_ = 0;
  int counted_line_ = 1;
};

}  // namespace ovcam::scenario::reader
