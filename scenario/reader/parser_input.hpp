// Hands a text to yaml-cpp 0.7 in a way that keeps clear of its weaknesses.
#pragma once

#include <cstddef>
#include <streambuf>
#include <string>
#include <vector>

#include "scenario/reader/input_text.hpp"

namespace ovcam::scenario::reader {

class ParserInput : public std::streambuf {
 public:
  /// Refuses a text whose brackets nest too deeply.
  explicit ParserInput(InputText& input);

  /// The place in the input of a position that yaml-cpp names.
  [[nodiscard]] std::size_t place_of(int position) const;
  /// A scalar as the input has it.
  [[nodiscard]] static std::string restore(std::string scalar);
  /// Call for each event. The text is refused when yaml-cpp takes much and yields nothing.
  void note_progress(std::size_t place) {
    last_progress_ = place;
    held_back_ = 0;
  }
  [[nodiscard]] std::size_t last_progress() const { return last_progress_; }

 private:
  int_type underflow() override;

  InputText& input_;
  std::string text_;
  /// The positions in text_ of the characters that the input lacks.
  std::vector<std::size_t> insertions_;
  std::size_t fed_ = 0;
  std::size_t last_progress_ = 0;
  std::size_t held_back_ = 0;
  char first_on_line_ = 0;
};

}  // namespace ovcam::scenario::reader
