#include "scenes/frame_cache.hpp"

#include <algorithm>
#include <atomic>
#include <limits>

#include "scenes/memory.hpp"

namespace ovcam::scenes {
namespace {

/// Of all videos.
std::atomic<std::int64_t> cached_bytes = 0;

}  // namespace

FrameCache::~FrameCache() {
  cached_bytes -= std::ssize(frames_) * frame_bytes_;
}

const FrameCache::Frame* FrameCache::find(std::int64_t number) const {
  const auto found = frames_.find(index_of(number));
  return found == frames_.end() ? nullptr : &found->second;
}

std::int64_t FrameCache::playing() const {
  return std::ranges::count_if(positions,
                               [](const Position& one) { return one.wanted.has_value(); });
}

std::int64_t FrameCache::wait_for(std::int64_t index) const {
  // The inspector follows a little behind its camera.
  constexpr std::int64_t lag = 4;
  const std::int64_t loop = length > 0 ? length : std::numeric_limits<std::int32_t>::max();
  std::int64_t least = loop;
  for (const Position& position : positions) {
    if (position.wanted &&
        (index == index_of(position.shown) || index == index_of(*position.wanted))) {
      return 0;
    }
    least = std::min(least, 1 + (index - index_of(position.shown) + lag + loop) % loop);
  }
  return least;
}

bool FrameCache::has_room_for(std::int64_t count) const {
  // A frame that is kept can save a camera a decoder of its own, which takes more than this.
  constexpr std::int64_t for_each_playing = 8 << 20;
  // It holds a short clip, the start of a long one, or the frames between cameras that start apart.
  const std::int64_t for_all = positions.size() > 1 ? 64 << 20 : 12 << 20;
  const std::int64_t growth = (count - std::ssize(frames_)) * frame_bytes_;
  return count <= 2 * playing() ||
         (!seeks && count * frame_bytes_ <= for_all + playing() * for_each_playing &&
          cached_bytes + growth <= max_video_bytes);
}

void FrameCache::offer(std::int64_t index, Frame& frame) {
  if (frames_.contains(index)) {
    return;
  }
  decltype(frames_)::node_type spare;
  while (!has_room_for(std::ssize(frames_) + 1)) {
    // There is room for two frames for each camera, so the last to be needed is not needed now.
    std::int64_t last = index;
    std::int64_t longest = wait_for(index);
    for (const auto& [kept, unused] : frames_) {
      if (const std::int64_t wait = wait_for(kept); wait > longest) {
        last = kept;
        longest = wait;
      }
    }
    if (last == index) {
      return;
    }
    spare = frames_.extract(last);
    cached_bytes -= frame_bytes_;
  }
  cached_bytes += frame_bytes_;
  if (spare) {
    spare.key() = index;
    frames_.insert(std::move(spare));
  }
  std::swap(frames_[index], frame);
}

}  // namespace ovcam::scenes
