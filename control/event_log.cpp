#include "control/event_log.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include <fmt/format.h>

#include "camera/trace/event_text.hpp"
#include "control/limits.hpp"

namespace ovcam::control {
namespace {

template <class Item>
bool lets_through(const std::vector<Item>& filter, const Item& item) {
  return filter.empty() || std::ranges::find(filter, item) != filter.end();
}

}  // namespace

void EventLog::add(const emulator::Event& event) {
  Entry entry{.kind = event.kind, .camera = std::string(event.camera)};
  trace::append_json(event, entry.json);

  const std::scoped_lock lock(mutex_);
  entry.id = ++last_id_;
  bytes_ += entry.cost();
  entries_.push_back(std::move(entry));
  while (bytes_ > limits::logged_bytes && entries_.size() > 1) {
    drop_oldest();
  }
  if (std::exchange(awaited_, false) && wake_) {
    wake_();
  }
}

void EventLog::drop_oldest() {
  Entry& oldest = entries_.front();
  bytes_ -= oldest.cost();
  if (oldest.kind == emulator::EventKind::mistake) {
    old_mistakes_.push_back(std::move(oldest));
    if (old_mistakes_.size() > limits::logged_mistakes) {
      old_mistakes_.pop_front();
    }
  }
  entries_.pop_front();
}

std::uint64_t EventLog::last_id() const {
  const std::scoped_lock lock(mutex_);
  return last_id_;
}

const EventLog::Entry& EventLog::entry_after(std::uint64_t id) const {
  if (id + 1 >= entries_.front().id) {
    return entries_[id + 1 - entries_.front().id];
  }
  const auto mistake = std::ranges::upper_bound(old_mistakes_, id, {}, &Entry::id);
  return mistake != old_mistakes_.end() ? *mistake : entries_.front();
}

std::string EventLog::read(Cursor& cursor) {
  constexpr std::size_t batch_bytes = 32 << 10;
  std::string text;
  while (text.size() < batch_bytes) {
    // Locked for one entry at a time, since a camera may be waiting to add one.
    const std::scoped_lock lock(mutex_);
    if (cursor.after >= last_id_) {
      awaited_ = true;
      break;
    }
    const Entry& entry = entry_after(cursor.after);
    if (const std::uint64_t missed = entry.id - std::exchange(cursor.after, entry.id) - 1) {
      fmt::format_to(std::back_inserter(text), "event: gap\ndata: {{\"missed\":{}}}\n\n", missed);
    }
    if (lets_through(cursor.cameras, entry.camera) && lets_through(cursor.kinds, entry.kind)) {
      fmt::format_to(std::back_inserter(text), "id: {}\ndata: {}\n\n", entry.id, entry.json);
    }
  }
  return text;
}

void EventLog::on_news(std::function<void()> wake) {
  const std::scoped_lock lock(mutex_);
  wake_ = std::move(wake);
}

}  // namespace ovcam::control
