// What the exercise in a guest and its monitor on the host say to each other.
#pragma once

#include <chrono>
#include <cstdint>
#include <string>

#include "runner/vm/exercise/record.hpp"

namespace ovcam::vm {

/// A stream that gives no frame for this long has stopped.
inline constexpr std::chrono::seconds frame_patience{3};
/// Of stream time, in a brief exercise.
inline constexpr std::chrono::seconds brief_frame_patience{1};

struct ExerciseMessage {
  enum class Type {
    call,       // it is about to make this call
    waiting,    // it has nothing to do until a frame comes, or an answer that none does
    has_frame,  // that wait is over
    question,   // it wants an answer at once
    // The monitor audits each stream, since an emulated processor is slow to decode. See
    // StreamAudit.
    stream_begins,
    frame,
    pause,
    silence,
    failed_call,
    no_device,
    stream_ends,  // with the samples of the controls. The answer has the record, without samples
    keep_record,  // the stream that has just ended counts
  };

  Type type = Type::question;
  /// For the answer.
  std::uint32_t number = 0;
  /// Of a call, such as "STREAMON".
  std::string text;
  /// Its device and phase are set in every message.
  StreamRecord record;
  VideoFrame frame;

  void fields(auto&& visit) { visit(type, number, text, record, frame); }
};

struct CameraState {
  std::chrono::nanoseconds stream_time{0};
  std::int64_t attaches = 0;
  bool is_attached = false;
};

struct MonitorAnswer {
  /// Of the message that it answers.
  std::uint32_t number = 0;
  CameraState camera;
  StreamRecord record;

  void fields(auto&& visit) { visit(number, camera, record); }
};

}  // namespace ovcam::vm
