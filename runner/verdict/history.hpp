// What happened to one camera, in the order that a verdict needs.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "camera/camera.hpp"
#include "picture/picture.hpp"

namespace ovcam::runner {

struct History {
  /// The first time that a fault struck.
  struct Strike {
    /// Such as "drop-eof (line 5)".
    std::string fault;
    /// The lowest number of a frame that the host may not have had by then.
    std::int64_t frame = 0;
    bool before_any_frame = false;
  };
  struct Mistake {
    std::string rule;
    std::string message;
    bool after_strike = false;
  };
  struct Frame {
    std::int64_t number = 0;
    /// Counts the camera's streams, from 0, and its frames within each.
    int stream = 0;
    int place = 0;
    /// Null if it was not kept. Frames of a still scene share one.
    std::shared_ptr<const Picture> scene;
    emulator::Duration exposure{0};
    bool stamped = false;
    /// The light has been neutral and the optics are ideal, so the picture equals the scene.
    bool true_levels = true;
  };

  std::optional<Strike> strike;
  /// The first few.
  std::vector<Mistake> mistakes;
  /// The first of each stream.
  std::vector<Frame> frames;
  bool sees_color = true;
};

/// Writes a camera's history, from before its first host. It must outlive the camera's serving.
class HistoryRecorder {
 public:
  /// It keeps at most `scenes` different scenes of 640x480, or fewer that are larger. With none it
  /// keeps no frames either.
  HistoryRecorder(camera::Camera& camera, int scenes);
  HistoryRecorder(const HistoryRecorder&) = delete;
  HistoryRecorder& operator=(const HistoryRecorder&) = delete;

  /// Only once the camera is no longer served.
  [[nodiscard]] const History& history() const { return history_; }

 private:
  void note_event(const emulator::Event& event);
  void note_strike(const emulator::Event& event);
  void note_filming(const emulator::sensor::Filming& filming);

  History history_;
  int scenes_left_;
  bool true_levels_;
  int stream_ = 0;
  int place_ = 0;
  /// The times and numbers of the frames that may still be on their way to the host.
  std::deque<std::pair<emulator::Duration, std::int64_t>> in_flight_;
  std::int64_t next_frame_ = 0;
};

}  // namespace ovcam::runner
