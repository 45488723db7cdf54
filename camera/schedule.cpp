#include "camera/schedule.hpp"

#include <algorithm>

namespace ovcam::camera {

void Schedule::add(std::size_t index, const scenario::Trigger& trigger) {
  if (const auto* time = std::get_if<scenario::AtTime>(&trigger)) {
    by_time_.emplace(time->time.count(), index);
  } else if (const auto* frame = std::get_if<scenario::AtFrame>(&trigger)) {
    by_frame_.emplace(frame->frame, index);
  } else if (const auto* ended = std::get_if<scenario::AfterFrame>(&trigger)) {
    by_ended_frame_.emplace(ended->frame, index);
  } else if (const auto* requests = std::get_if<scenario::AtRequests>(&trigger)) {
    by_requests_.emplace(requests->requests, index);
  } else if (const auto* write = std::get_if<scenario::AtWrite>(&trigger)) {
    by_write_[write->target].push_back(index);
  } else {
    by_time_.emplace(0, index);  // time begins with the first import
  }
}

void Schedule::note_write(faults::RegisterRef target) {
  if (const auto waiting = by_write_.extract(target)) {
    due_.insert(due_.end(), waiting.mapped().begin(), waiting.mapped().end());
  }
}

std::vector<std::size_t> Schedule::take_due(const Progress& progress) {
  const auto take = [this](WaitingEntries& waiting, std::int64_t reached) {
    for (; !waiting.empty() && waiting.top().first <= reached; waiting.pop()) {
      due_.push_back(waiting.top().second);
    }
  };
  take(by_time_, progress.nanoseconds);
  take(by_frame_, progress.frame);
  take(by_ended_frame_, progress.ended_frame);
  take(by_requests_, progress.requests);
  std::ranges::sort(due_);
  return std::exchange(due_, {});
}

}  // namespace ovcam::camera
