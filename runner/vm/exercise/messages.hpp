// What the exercise in a guest and its monitor on the host say to each other.
#pragma once

#include <chrono>
#include <cstdint>
#include <string>

#include "runner/vm/exercise/record.hpp"

namespace ovcam::vm {

/// A stream that gives no frame for this long has stopped.
inline constexpr std::chrono::seconds frame_patience{3};

struct ExerciseMessage {
  enum class Type {
    call,       // it is about to make this call
    waiting,    // it has nothing to do until a frame comes, or an answer that none does
    has_frame,  // that wait is over
    question,   // it wants an answer at once
    record,     // a stream has ended
  };

  Type type = Type::question;
  /// For the answer.
  std::uint32_t number = 0;
  /// Such as "STREAMON".
  std::string call;
  /// Its device and phase are set in every message.
  StreamRecord record;

  void fields(auto&& visit) { visit(type, number, call, record); }
};

/// The monitor's answer.
struct CameraState {
  /// Of the message that it answers.
  std::uint32_t number = 0;
  std::chrono::nanoseconds stream_time{0};
  std::int64_t attaches = 0;
  bool is_attached = false;
};

}  // namespace ovcam::vm
