#include "scenario/reader/prescan.hpp"

#include <algorithm>
#include <string_view>

namespace ovcam::scenario::reader {
namespace {

class Prescanner {
 public:
  explicit Prescanner(InputText& input) : input_(input), text_(input.text()) {}

  std::vector<std::size_t> run() {
    while (at_ < text_.size()) {
      read_line();
    }
    return long_collections_;
  }

 private:
  [[nodiscard]] bool is_blank(std::size_t place) const {
    return place >= text_.size() || text_[place] == ' ' || text_[place] == '\t' ||
           text_[place] == '\n';
  }

  void read_line() {
    const std::size_t start = at_;
    const std::size_t end = std::min(text_.find('\n', at_), text_.size());
    // yaml-cpp would drop the line without a word.
    if (const std::string_view line = text_.substr(at_);
        brackets_.empty() && line.starts_with('%') && !line.starts_with("%YAML") &&
        !line.starts_with("%TAG")) {
      input_.report(at_, "% starts a YAML directive, and this is none; start a comment with #");
    }
    starts_node_ = true;
    for (; at_ < end && (text_[at_] != '#' || (at_ > start && !is_blank(at_ - 1))); ++at_) {
      if (!is_blank(at_)) {
        read_mark(end);
      }
    }
    at_ = end + 1;
  }

  void read_mark(std::size_t line_end) {
    const char mark = text_[at_];
    const bool in_flow = !brackets_.empty();
    const bool started_node = starts_node_;
    starts_node_ = true;
    if ((mark == '[' || mark == '{') && (started_node || in_flow)) {
      brackets_.push_back(at_);
      input_.enforce(nesting_limit, at_, brackets_.size());
    } else if ((mark == ']' || mark == '}') && in_flow) {
      if (brackets_.size() == 1 && at_ - brackets_.back() > max_text_bytes) {
        long_collections_.push_back(brackets_.back());
      }
      brackets_.pop_back();
    } else if ((mark == '"' || mark == '\'') && started_node) {
      skip_quoted(mark, line_end);
    } else if ((mark == '&' || mark == '!') && started_node) {
      while (!is_blank(at_ + 1)) {
        ++at_;
      }
    } else {
      starts_node_ = (mark == ',' && in_flow) || is_indicator(mark, started_node);
    }
  }

  /// Whether it is a key's colon or a list's dash.
  [[nodiscard]] bool is_indicator(char mark, bool started_node) const {
    return mark == ':' ? started_node || is_blank(at_ + 1)
                       : mark == '-' && started_node && is_blank(at_ + 1);
  }

  void skip_quoted(char quote, std::size_t line_end) {
    for (++at_; at_ < line_end && text_[at_] != quote; ++at_) {
      at_ += quote == '"' && text_[at_] == '\\' ? 1 : 0;
    }
  }

  InputText& input_;
  std::string_view text_;
  std::size_t at_ = 0;
  /// Whether a quote or a bracket here would be YAML's and not part of a word.
  bool starts_node_ = true;
  /// The places of those that are open.
  std::vector<std::size_t> brackets_;
  std::vector<std::size_t> long_collections_;
};

}  // namespace

std::vector<std::size_t> prescan(InputText& input) {
  return Prescanner(input).run();
}

}  // namespace ovcam::scenario::reader
