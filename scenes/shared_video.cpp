#include "scenes/shared_video.hpp"

#include <algorithm>
#include <map>
#include <thread>

#include "support/error.hpp"

namespace ovcam::scenes {

std::shared_ptr<SharedVideo> SharedVideo::of(VideoSource source) {
  // Never destroyed, since a loader may still run as the program ends.
  static auto& mutex = *new std::mutex;
  static auto& videos = *new std::map<std::string, std::weak_ptr<SharedVideo>>;
  const std::scoped_lock lock(mutex);
  std::erase_if(videos, [](const auto& entry) { return entry.second.expired(); });
  std::weak_ptr<SharedVideo>& known = videos[source.key];
  std::shared_ptr<SharedVideo> video = known.lock();
  if (!video) {
    known = video = std::make_shared<SharedVideo>(std::move(source));
  }
  return video;
}

void SharedVideo::wake() {
  needed_.notify_one();
  if (!is_running_ && cache.playing() > 0) {
    // It ends by itself: joining it could mean waiting for the disk.
    std::thread([self = shared_from_this()] { self->run(); }).detach();
    is_running_ = true;
  }
}

const FrameCache::Frame* SharedVideo::find(std::int64_t number) const {
  return broken_from_ && cache.index_of(number) >= *broken_from_ ? &broken_ : cache.find(number);
}

void SharedVideo::run() {
  std::list<Pass> unused;
  std::unique_lock lock(mutex);
  while (cache.playing() > 0) {
    // One more than the cameras, for the next loop.
    if (std::ssize(passes_) > cache.playing() + 1) {
      unused.splice(unused.end(), passes_, std::prev(passes_.end()));
      lock.unlock();
      unused.clear();
      lock.lock();
    } else if (const std::optional<Job> job = next_job()) {
      work(*job, lock);
    } else {
      needed_.wait(lock);
    }
  }
  unused.swap(passes_);
  is_running_ = false;
}

std::list<SharedVideo::Pass>::iterator SharedVideo::pass_for(std::int64_t index) {
  auto best = passes_.end();
  for (auto pass = passes_.begin(); pass != passes_.end(); ++pass) {
    if (cache.seeks ||
        (pass->next <= index && (best == passes_.end() || pass->next > best->next))) {
      best = pass;
    }
  }
  return best;
}

std::optional<SharedVideo::Job> SharedVideo::next_job() {
  const std::int64_t frames_ahead = cache.seeks ? 0 : 32;
  std::optional<Job> best;
  // A wanted frame goes first, and of those the nearest, so that one late camera holds up no other.
  std::pair<bool, std::int64_t> least;
  for (const FrameCache::Position& position : cache.positions) {
    if (!position.wanted) {
      continue;
    }
    std::int64_t ahead = 0;
    while (ahead <= frames_ahead && find(*position.wanted + ahead) != nullptr) {
      ++ahead;
    }
    const Job job = {cache.index_of(*position.wanted + ahead), ahead == 0};
    const auto pass = pass_for(job.index);
    const std::int64_t to_skip = pass == passes_.end() ? job.index + 1 : job.index - pass->next;
    // With `seeks`, the camera that is furthest behind goes first.
    const std::pair cost = {!job.is_wanted, cache.seeks ? *position.wanted : to_skip};
    if (ahead <= frames_ahead && (job.is_wanted || to_skip > 0) && (!best || cost < least)) {
      best = job;
      least = cost;
    }
  }
  return best;
}

FrameCache::Frame SharedVideo::black(std::string failure) const {
  return {Picture(source_.size, Chroma::yuv422), std::move(failure)};
}

void SharedVideo::work(Job job, std::unique_lock<std::mutex>& lock) {
  const auto found = pass_for(job.index);
  if (found == passes_.end()) {
    passes_.emplace_front();
  } else {
    passes_.splice(passes_.begin(), passes_, found);
  }
  Pass& pass = passes_.front();
  const std::int64_t index = cache.seeks ? job.index : pass.next;
  const bool is_opening = !pass.decoder;
  std::optional<Timing> learnt;
  bool has_ended = false;

  lock.unlock();
  try {
    scratch_.failure.clear();
    if (is_opening) {
      pass.decoder = source_.make_decoder();
      learnt = pass.decoder->timing();
    } else {
      has_ended = !pass.decoder->read(index, scratch_.picture);
      ++pass.next;
    }
    if (has_ended && index < std::max<std::int64_t>(cache.length, 1)) {
      throw InputError("a video has lost frames while it played");
    }
  } catch (const std::exception& failure) {
    scratch_ = black(failure.what());
  }
  const bool is_broken = !scratch_.failure.empty() && (is_opening || !cache.seeks);
  if (has_ended || is_broken || (!is_opening && !cache.seeks && index + 1 == cache.length)) {
    passes_.pop_front();
  }
  lock.lock();

  if (!timing) {
    timing = learnt.value_or(Timing{});
    cache.length = timing->length;
    cache.seeks = timing->seeks;
  }
  if (is_broken) {
    // A camera may be showing `broken_`.
    if (!broken_from_) {
      broken_ = scratch_;
    }
    broken_from_ = std::min(index, broken_from_.value_or(index));
  } else if (has_ended) {
    cache.length = index;
  } else if (!is_opening && job.is_wanted) {
    cache.offer(index, scratch_);
  }
  decoded.notify_all();
}

}  // namespace ovcam::scenes
