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
  struct Collection {
    /// The place of a bracket, or the column of a block list's dashes.
    std::size_t start;
    std::size_t items = 0;
  };

  [[nodiscard]] bool is_blank(std::size_t place) const {
    return place >= text_.size() || text_[place] == ' ' || text_[place] == '\t' ||
           text_[place] == '\n';
  }

  void read_line() {
    const std::size_t start = at_;
    const std::size_t end = std::min(text_.find('\n', at_), text_.size());
    at_ = std::min(text_.find_first_not_of(' ', at_), end);
    if (at_ < end && text_[at_] != '#' && brackets_.empty()) {
      read_indentation(at_ - start);
    }
    starts_node_ = true;
    for (; at_ < end && (text_[at_] != '#' || (at_ > start && !is_blank(at_ - 1))); ++at_) {
      if (!is_blank(at_)) {
        read_mark(end);
      }
    }
    at_ = end + 1;
  }

  void read_indentation(std::size_t column) {
    // yaml-cpp would drop the line without a word.
    if (const std::string_view rest = text_.substr(at_); column == 0 && rest.starts_with('%') &&
                                                         !rest.starts_with("%YAML") &&
                                                         !rest.starts_with("%TAG")) {
      input_.report(at_, "% starts a YAML directive, and this is none; start a comment with #");
    }
    const bool is_item = text_[at_] == '-' && is_blank(at_ + 1);
    while (!block_lists_.empty() && block_lists_.back().start >= column + (is_item ? 1 : 0)) {
      block_lists_.pop_back();
    }
    if (is_item) {
      if (block_lists_.empty() || block_lists_.back().start < column) {
        block_lists_.push_back({column});
      }
      input_.enforce(list_limit, at_, ++block_lists_.back().items);
    }
  }

  void read_mark(std::size_t line_end) {
    const char mark = text_[at_];
    const bool in_flow = !brackets_.empty();
    const bool started_node = starts_node_;
    starts_node_ = true;
    if ((mark == '[' || mark == '{') && (started_node || in_flow)) {
      count_node();
      brackets_.push_back({at_, 1});
      input_.enforce(nesting_limit, at_, brackets_.size());
    } else if ((mark == ']' || mark == '}') && in_flow) {
      if (brackets_.size() == 1 && at_ - brackets_.back().start > max_text_bytes) {
        long_collections_.push_back(brackets_.back().start);
      }
      brackets_.pop_back();
    } else if (mark == ',' && in_flow) {
      ++brackets_.back().items;
    } else if ((mark == '"' || mark == '\'') && started_node) {
      skip_quoted(mark, line_end);
      count_node();
    } else if ((mark == '&' || mark == '!') && started_node) {
      while (!is_blank(at_ + 1)) {
        ++at_;
      }
    } else if (!is_indicator(mark, started_node)) {
      if (started_node) {
        count_node();
      }
      starts_node_ = false;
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

  void count_node() {
    input_.enforce(node_limit, at_, ++nodes_);
    if (!brackets_.empty()) {
      input_.enforce(list_limit, at_, brackets_.back().items);
    }
  }

  InputText& input_;
  std::string_view text_;
  std::size_t at_ = 0;
  /// Whether a quote or a bracket here would be YAML's and not part of a word.
  bool starts_node_ = true;
  std::size_t nodes_ = 0;
  std::vector<Collection> brackets_;
  std::vector<Collection> block_lists_;
  std::vector<std::size_t> long_collections_;
};

}  // namespace

std::vector<std::size_t> prescan(InputText& input) {
  return Prescanner(input).run();
}

}  // namespace ovcam::scenario::reader
