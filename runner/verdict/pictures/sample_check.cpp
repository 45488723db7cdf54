#include "runner/verdict/pictures/sample_check.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "picture/stamp.hpp"
#include "runner/verdict/pictures/control_check.hpp"

namespace ovcam::runner {
namespace {

using FilmedFrames = std::vector<const History::Frame*>;

std::optional<std::int64_t> stamped_number(const Picture& picture) {
  const StampReading stamp = read_stamp(picture.y);
  return stamp.state == StampReading::State::whole ? std::optional<std::int64_t>(stamp.number)
                                                   : std::nullopt;
}

const History::Frame* filmed_as(const History& history, std::optional<std::int64_t> number) {
  const auto found = std::ranges::find(history.frames, number, &History::Frame::number);
  return found == history.frames.end() ? nullptr : &*found;
}

/// The frames that a picture with no stamp may be, the likeliest first. The driver may have dropped
/// some before it, or started the stream more than once.
FilmedFrames possible_frames(const History& history, const vm::StreamRecord& stream,
                             std::int64_t place) {
  constexpr int most_dropped = 24;
  const bool is_first = stream.phase == vm::StreamRecord::Phase::first;
  FilmedFrames frames;
  for (const History::Frame& frame : history.frames) {
    if (frame.place >= place && frame.place < place + most_dropped) {
      frames.push_back(&frame);
    }
  }
  std::ranges::sort(frames, {}, [is_first](const History::Frame* frame) {
    return std::pair((frame->stream == 0) != is_first, frame);
  });
  return frames;
}

/// False for a frame that cannot be read, after a note.
bool is_readable(const vm::FramePicture& decoded, const vm::Sample& sample, SampleFindings& found) {
  if (decoded.state == vm::FramePicture::State::unknown_format) {
    found.notes.insert(fmt::format(
        "the picture and its controls were not checked: ovcam cannot read the format {}",
        format_name(sample.frame)));
  }
  return decoded.state == vm::FramePicture::State::whole;
}

/// The picture is right if it is any of `frames`.
void check_picture(const vm::FramePicture& decoded, const FilmedFrames& frames, Likeness likeness,
                   WrongPicture wrong, SampleFindings& found) {
  const auto compare = [&](const History::Frame& frame, bool thorough) {
    likeness.stamped = frame.stamped;
    likeness.levels = frame.true_levels;
    return compare_with_scene(decoded.picture, *frame.scene, likeness, thorough);
  };
  const History::Frame* tried = nullptr;
  for (const History::Frame* frame : frames) {
    const bool is_new = tried == nullptr || frame->scene != tried->scene ||
                        frame->true_levels != tried->true_levels ||
                        frame->stamped != tried->stamped;
    tried = frame;
    if (frame->scene && is_new && !compare(*frame, false)) {
      ++found.compared;
      if (frame->stamped && !stamped_number(decoded.picture)) {
        // Lost frames would go unseen.
        wrong.seen = decoded.picture;
        wrong.difference = {"the stamp is unreadable", "the rest of the picture is right",
                            *frame->scene};
        found.wrong = std::move(wrong);
      }
      if (!frame->true_levels) {
        found.notes.insert(
            "only the geometry of this scenario's pictures was compared with the scene, since its "
            "light or optics change their colours and levels");
      }
      return;
    }
  }
  if (frames.empty() || std::ranges::count(frames, nullptr, &History::Frame::scene) > 0) {
    found.notes.insert(
        "some pictures were not compared with the scene, which was not kept for them");
  } else if (auto difference = compare(*frames.front(), true)) {
    ++found.compared;
    wrong.seen = decoded.picture;
    wrong.difference = std::move(*difference);
    found.wrong = std::move(wrong);
  }
}

}  // namespace

SampleFindings check_pictures(const vm::StreamRecord& stream, const History& history,
                              bool is_test_card) {
  SampleFindings found;
  for (const vm::Sample& sample : stream.samples) {
    const vm::FramePicture decoded = picture_of(sample.frame);
    if (found.wrong || !is_readable(decoded, sample, found)) {
      continue;
    }
    const Likeness likeness{.color = !decoded.has_color   ? Likeness::Color::unknown
                                     : history.sees_color ? Likeness::Color::same
                                                          : Likeness::Color::grey,
                            .is_test_card = is_test_card};
    if (!decoded.has_color && history.sees_color) {
      found.notes.insert(fmt::format("the colours were not compared: the format {} has none",
                                     format_name(sample.frame)));
    }
    // A scene may itself be a recording with a stamp.
    const History::Frame* exact = filmed_as(history, stamped_number(decoded.picture));
    const bool is_known = exact != nullptr && exact->stamped;
    check_picture(
        decoded, is_known ? FilmedFrames{exact} : possible_frames(history, stream, sample.place),
        likeness,
        {.place = sample.place, .number = is_known ? std::optional(exact->number) : std::nullopt},
        found);
  }
  return found;
}

SampleFindings check_controls(const vm::StreamRecord& stream, const History& history) {
  using enum vm::PictureControl::Effect;
  SampleFindings found;
  std::map<std::uint32_t, std::vector<ControlSample>> by_control;
  bool has_color = history.sees_color;
  for (const vm::Sample& sample : stream.samples) {
    vm::FramePicture decoded = picture_of(sample.frame);
    if (!is_readable(decoded, sample, found)) {
      if (found.notes.empty()) {
        found.failures.push_back(plain_failure(
            FailureKind::bad_stream, "frames are damaged while the controls are changed"));
      }
      return found;
    }
    has_color = has_color && decoded.has_color;
    const History::Frame* filmed = filmed_as(history, stamped_number(decoded.picture));
    by_control[sample.control].push_back(
        {sample.setting, sample.value, std::move(decoded.picture),
         filmed != nullptr ? filmed->exposure : emulator::Duration{0}});
  }
  for (const vm::PictureControl& control : vm::picture_controls()) {
    const std::vector<ControlSample>& samples = by_control[control.id];
    if (samples.empty()) {
      continue;
    }
    const bool is_of_color =
        control.effect == chroma_gain || control.effect == red || control.effect == blue;
    if (is_of_color && !has_color) {
      found.notes.insert(
          fmt::format("the control {} was not checked: the picture has no colour", control.name));
      continue;
    }
    if (control.effect == mains &&
        std::ranges::count(samples, emulator::Duration{0}, &ControlSample::exposure) > 0) {
      found.notes.insert(fmt::format(
          "the control {} was not checked: the sensor's exposure is not known", control.name));
      continue;
    }
    found.controls.emplace_back(control.name);
    if (auto failure = check_control(control, by_control.at(0).front().picture, samples)) {
      found.failures.push_back(std::move(*failure));
    }
  }
  if (!stream.untried.empty()) {
    found.notes.insert(fmt::format("the exercise does not know these controls, and left them: {}",
                                   fmt::join(stream.untried, ", ")));
  }
  return found;
}

}  // namespace ovcam::runner
