// What the exercise saw, as data. It travels from the guest to the host, which judges it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "runner/vm/exercise/video_frame.hpp"

namespace ovcam::vm {

struct Flaw {
  enum class Type { missing, repeated, reordered, damaged, silence, failed_call, no_device };

  Type type = Type::missing;
  /// With no count or time, such as "frames are missing" or "DQBUF fails with EIO".
  std::string text;
  /// The frames that the stream had given before it.
  std::int64_t place = 0;
  /// The stamp's number of the first frame that it harmed, if that is known.
  std::optional<std::int64_t> number;
  /// The application was given wrong frames as if they were good.
  bool misleads = false;

  void fields(auto&& visit) { visit(type, text, place, number, misleads); }
};

/// A frame that is kept for its picture.
struct Sample {
  /// How its control stood.
  enum class Setting { untouched, lowest, highest, automatic, standard, mains_50, mains_60 };

  VideoFrame frame;
  /// In its stream, from 0.
  std::int64_t place = 0;
  /// V4L2's ID, or 0.
  std::uint32_t control = 0;
  Setting setting = Setting::untouched;
  std::int32_t value = 0;

  void fields(auto&& visit) { visit(frame, place, control, setting, value); }
};

struct StreamRecord {
  enum class Phase { first, close, unbind, reset, suspend, restart, controls };
  /// Of each stream but that of the controls, only the first frames are kept.
  static constexpr int most_samples = 24;

  /// Which of the exercise's devices, from 0.
  int device = 0;
  Phase phase = Phase::first;
  /// The report's line, such as "20 frames, 1 missing".
  std::string summary;
  /// The stamp's number of its first frame.
  std::optional<std::int64_t> first_number;
  std::int64_t frames = 0;
  /// The first of each type.
  std::vector<Flaw> flaws;
  std::vector<Sample> samples;
  /// The names of the controls that the driver offers, and the exercise cannot try.
  std::vector<std::string> untried;

  [[nodiscard]] StreamRecord without_samples() const {
    return {device, phase, summary, first_number, frames, flaws};
  }

  void fields(auto&& visit) {
    visit(device, phase, summary, first_number, frames, flaws, samples, untried);
  }
};

}  // namespace ovcam::vm
