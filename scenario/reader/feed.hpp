// Hands a text to yaml-cpp 0.7 in a way that keeps clear of its weaknesses.
#pragma once

#include <cstddef>
#include <streambuf>
#include <string>
#include <vector>

#include "scenario/reader/source.hpp"

namespace ovcam::scenario::reader {

class Feed : public std::streambuf {
 public:
  /// Refuses a text that the survey finds past a limit.
  explicit Feed(Source& source);

  /// The place in the source of a position that yaml-cpp names.
  [[nodiscard]] std::size_t place_of(int position) const;
  /// Call for each event. The feed refuses the text when yaml-cpp takes much and yields nothing.
  void note_progress(std::size_t place) {
    last_progress_ = place;
    held_back_ = 0;
  }
  [[nodiscard]] std::size_t last_progress() const { return last_progress_; }

 private:
  int_type underflow() override;

  Source& source_;
  std::string text_;
  /// The positions in text_ of the characters that the source lacks.
  std::vector<std::size_t> insertions_;
  std::size_t fed_ = 0;
  std::size_t last_progress_ = 0;
  std::size_t held_back_ = 0;
  char first_on_line_ = 0;
};

}  // namespace ovcam::scenario::reader
