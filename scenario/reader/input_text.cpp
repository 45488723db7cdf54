#include "scenario/reader/input_text.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "scenario/reader/encoding.hpp"
#include "scenario/reader/error.hpp"
#include "scenario/reader/limits.hpp"

namespace ovcam::scenario::reader {

InputText::InputText(std::string name, std::string bytes) : name_(std::move(name)) {
  if (bytes.size() > max_file_bytes) {
    refuse(0, fmt::format("the file is larger than the limit of {} MiB; split the scenario",
                          max_file_bytes >> 20));
  }
  Decoded decoded = decode(std::move(bytes));
  text_ = std::move(decoded.text);
  if (!decoded.failure.empty()) {
    refuse(text_.size(), decoded.failure);
  }
}

std::string_view InputText::rest_of_line(std::size_t place) const {
  const std::string_view rest = text().substr(std::min(place, text_.size()), max_text_bytes);
  return rest.substr(0, rest.find('\n'));
}

int InputText::line_of(std::size_t place) {
  place = std::min(place, text_.size());
  const auto [from, to] = std::minmax(place, counted_to_);
  const auto breaks = static_cast<int>(std::count(text_.data() + from, text_.data() + to, '\n'));
  counted_line_ += place > counted_to_ ? breaks : -breaks;
  counted_to_ = place;
  return counted_line_;
}

void InputText::report(std::size_t place, std::string message) {
  ++reports_;
  problems_.emplace(place, std::move(message));
  // Repeats take time too.
  if (problems_.size() >= max_problems || reports_ >= 20 * max_problems) {
    refuse(problems_.rbegin()->first + 1,
           fmt::format("stopped after {} problems; fix these and check again", reports_));
  }
}

void InputText::refuse(std::size_t place, std::string message) {
  problems_.emplace(place, std::move(message));
  throw_problems();
}

void InputText::enforce(const Limit& limit, std::size_t place, std::size_t figure) {
  if (figure > limit.most) {
    refuse(place, fmt::format(fmt::runtime(limit.message), limit.most));
  }
}

void InputText::throw_if_reported() const {
  if (!problems_.empty()) {
    throw_problems();
  }
}

void InputText::throw_problems() const {
  std::vector<Problem> problems;
  Problem next{name_};
  std::size_t at = 0;
  for (const auto& [place, message] : problems_) {
    for (; at < std::min(place, text_.size()); ++at) {
      if (text_[at] == '\n') {
        ++next.line;
        next.column = 1;
      } else if (!continues_character(text_[at])) {
        ++next.column;
      }
    }
    next.message = message;
    problems.push_back(next);
  }
  throw ScenarioError(std::move(problems));
}

}  // namespace ovcam::scenario::reader
