// Turns the frames and troubles of one stream into its record.
#pragma once

#include <chrono>
#include <deque>
#include <string>
#include <vector>

#include "host/verify/audit.hpp"
#include "runner/vm/exercise/record.hpp"

namespace ovcam::vm {

class StreamAudit {
 public:
  /// `record` has its phase.
  explicit StreamAudit(StreamRecord& record) : record_(record) {}

  void add_frame(VideoFrame frame);
  /// The system has slept, so frames may be lost, and the one that was under way damaged.
  void add_pause();
  void add_silence(std::chrono::seconds length);
  /// There was no device to stream from.
  void add_absence();
  /// Such as "DQBUF fails with EIO".
  void add_failed_call(const std::string& text);
  /// Completes the record.
  void finish();

 private:
  void examine_down_to(std::size_t waiting);
  void examine(VideoFrame frame);
  void add_frame_flaws(std::vector<std::string>& parts);

  StreamRecord& record_;
  host::verify::Audit audit_;
  std::deque<VideoFrame> waiting_;
  std::int64_t frames_ = 0;
  /// Without a stamp in the scene, this is all the damage that shows.
  std::int64_t malformed_ = 0;
  std::int64_t first_malformed_ = 0;
  bool has_unflagged_damage_ = false;
  /// One that came before the first stamp was not flagged.
  bool unstamped_unflagged_ = false;
  /// Frames before the first whose stamp could be read.
  std::int64_t unnumbered_ = 0;
  /// What went wrong, apart from the frames' own flaws.
  std::vector<std::string> troubles_;
};

}  // namespace ovcam::vm
