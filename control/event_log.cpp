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

EventLog::EventLog(std::size_t cameras)
    : bytes_for_each_(std::min(limits::logged_bytes, limits::all_logged_bytes / cameras)) {}

void EventLog::add(const emulator::Event& event) {
  Entry entry;
  trace::append_json(event, entry.json);

  const std::scoped_lock lock(mutex_);
  const auto known = logs_.find(event.camera);
  CameraLog& log = known != logs_.end() ? known->second : logs_[std::string(event.camera)];
  Queue& queue = queue_for(event, log);
  entry.id = ++last_id_;
  queue.bytes += entry.cost();
  log.bytes += entry.cost();
  queue.entries.push_back(std::move(entry));
  trim(log);
  if (std::exchange(awaited_, false) && wake_) {
    wake_();
  }
}

EventLog::Queue& EventLog::queue_for(const emulator::Event& event, CameraLog& log) {
  const bool is_strike = event.get<std::string_view>("phase") == "strike";
  const std::string_view fault = is_strike ? event.get<std::string_view>("fault") : "";
  for (Queue* queue : log.queues) {
    if (queue->kind == event.kind && queue->fault == fault) {
      return *queue;
    }
  }
  queues_.push_back({std::string(event.camera), event.kind, std::string(fault)});
  return *log.queues.emplace_back(&queues_.back());
}

void EventLog::trim(CameraLog& log) const {
  while (log.bytes > bytes_for_each_) {
    Queue& largest = *std::ranges::max(log.queues, {}, &Queue::bytes);
    if (largest.entries.size() == 1) {
      return;
    }
    const Entry& oldest = largest.entries.front();
    largest.bytes -= oldest.cost();
    log.bytes -= oldest.cost();
    largest.last_dropped_id = oldest.id;
    ++largest.dropped;
    largest.entries.pop_front();
  }
}

std::uint64_t EventLog::last_id() const {
  const std::scoped_lock lock(mutex_);
  return last_id_;
}

std::optional<std::uint64_t> EventLog::start_of(const Queue& queue, const Cursor& cursor) {
  if (!lets_through(cursor.cameras, queue.camera) || !lets_through(cursor.kinds, queue.kind)) {
    return std::nullopt;
  }
  if (queue.last_dropped_id > cursor.after) {
    // Their IDs are gone, so it counts as missed all that may have come after the cursor.
    return queue.dropped - std::min(queue.dropped, queue.last_dropped_id - cursor.after);
  }
  return queue.dropped + (std::ranges::upper_bound(queue.entries, cursor.after, {}, &Entry::id) -
                          queue.entries.begin());
}

bool EventLog::read_one(Cursor& cursor, std::string& text) {
  while (cursor.passed.size() < queues_.size()) {
    cursor.passed.push_back(start_of(queues_[cursor.passed.size()], cursor));
  }
  const Entry* first = nullptr;
  std::size_t chosen = 0;
  for (std::size_t index = 0; index < queues_.size(); ++index) {
    const Queue& queue = queues_[index];
    std::optional<std::uint64_t>& passed = cursor.passed[index];
    const std::uint64_t count = queue.dropped + queue.entries.size();
    if (!passed || *passed == count) {
      continue;
    }
    if (cursor.folds_strikes && !queue.fault.empty()) {
      passed = count - 1;
    }
    const Entry& next = queue.entries[std::max(*passed, queue.dropped) - queue.dropped];
    if (first == nullptr || next.id < first->id) {
      first = &next;
      chosen = index;
    }
  }
  if (first == nullptr) {
    return false;
  }
  std::uint64_t& passed = *cursor.passed[chosen];
  if (const std::uint64_t dropped = queues_[chosen].dropped; passed < dropped) {
    fmt::format_to(std::back_inserter(text), "event: gap\ndata: {{\"missed\":{}}}\n\n",
                   dropped - passed);
    passed = dropped;
  }
  fmt::format_to(std::back_inserter(text), "id: {}\ndata: {}\n\n", first->id, first->json);
  ++passed;
  cursor.after = first->id;
  return true;
}

std::string EventLog::read(Cursor& cursor) {
  constexpr std::size_t batch_bytes = 32 << 10;
  std::string text;
  while (text.size() < batch_bytes) {
    // Locked for one entry at a time, since a camera may be waiting to add one.
    const std::scoped_lock lock(mutex_);
    if (!read_one(cursor, text)) {
      awaited_ = true;
      break;
    }
  }
  return text;
}

void EventLog::on_news(std::function<void()> wake) {
  const std::scoped_lock lock(mutex_);
  wake_ = std::move(wake);
}

}  // namespace ovcam::control
