// Joins a UVC camera's payloads into frames.
#pragma once

#include <deque>
#include <optional>
#include <string_view>
#include <utility>

#include "protocol/uvc/video_class.hpp"

namespace ovcam::host {

class UvcAssembler {
 public:
  struct Frame {
    Bytes bytes;
    /// Why it is no good, if the payloads show that.
    std::string_view flaw;
  };

  explicit UvcAssembler(std::size_t longest_frame) : longest_frame_(longest_frame) {}

  void take(ByteView payload) {
    using Header = uvc::PayloadHeader;
    if (payload.empty()) {
      return;
    }
    if (!Header::is_valid(payload)) {
      spoil("a payload's header had a bad length");
      return;
    }
    const int id = payload[1] & Header::frame_id;
    if (std::exchange(frame_id_, id) != id) {
      finish();
    }
    if (!open_) {
      open_.emplace();
    }
    const ByteView data = payload.subspan(payload[0]);
    if (open_->bytes.size() + data.size() > longest_frame_) {
      spoil("it was longer than the camera had said");
    } else {
      open_->bytes.insert(open_->bytes.end(), data.begin(), data.end());
    }
    if ((payload[1] & Header::error) != 0) {
      spoil("a payload had the error bit");
    }
    if ((payload[1] & Header::end_of_frame) != 0) {
      finish();
    }
  }

  /// Spoils the frame that is open, if one is.
  void spoil(std::string_view why) {
    if (open_ && open_->flaw.empty()) {
      open_->flaw = why;
    }
  }

  /// Those that have ended, oldest first.
  std::deque<Frame> frames;

 private:
  void finish() {
    if (open_ && !open_->bytes.empty()) {
      frames.push_back(std::move(*open_));
    }
    open_.reset();
  }

  std::size_t longest_frame_;
  int frame_id_ = -1;
  std::optional<Frame> open_;
};

}  // namespace ovcam::host
