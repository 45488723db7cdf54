#include "emulator/ov511/dram_interface.hpp"

#include <algorithm>
#include <utility>

#include "emulator/ov511/fields.hpp"

namespace ovcam::emulator::ov511 {
namespace {

constexpr int words_per_write_burst = 8;

}  // namespace

void DramInterface::reset() {
  reading_.reset();
  waiting_.reset();
  next_strip_ = 0;
  read_credit_ = 0;
}

bool DramInterface::has_room(const Layout& layout, Duration now, Duration complete_at) const {
  if (!reading_ && !waiting_) {
    return true;
  }
  // The partitions move with the format, so another one needs the memory to itself.
  if (layout != layout_) {
    return false;
  }
  if (!registers_.is_set(field::enfc)) {
    return true;
  }
  if (waiting_ || !reading_->complete()) {
    return false;
  }
  // The reader is taken to keep its pace. Should it slow down, may_write_strip() holds the writer.
  const int strips_to_free = unread_strips() + layout.strips() - layout.dram_strips();
  const Duration per_strip = (now - reading_->reading_since) / std::max(reading_->strips_read, 1);
  return now + strips_to_free * per_strip <= complete_at;
}

void DramInterface::admit(Frame frame, Duration complete_at) {
  layout_ = frame.layout;
  frame.first_strip = next_strip_;
  next_strip_ += frame.layout.strips();
  waiting_ = {.frame = frame, .complete_at = complete_at};
  read_credit_ = 0;
}

StoredFrame* DramInterface::writing() {
  std::optional<StoredFrame>& newest = waiting_ ? waiting_ : reading_;
  return newest && !newest->complete() ? &*newest : nullptr;
}

bool DramInterface::may_write_strip() const {
  return !registers_.is_set(field::enfc) || unread_strips() < layout_.dram_strips();
}

void DramInterface::strip_written() {
  ++writing()->strips_written;
  read_credit_ += static_cast<int>(registers_.get(field::mrc)) + 1;
}

void DramInterface::abandon_writing() {
  if (writing() != nullptr) {
    next_strip_ = writing()->frame.first_strip;
    (waiting_ ? waiting_ : reading_).reset();
  }
}

void DramInterface::begin_reading(Duration now) {
  reading_ = std::exchange(waiting_, std::nullopt);
  reading_->reading_since = now;
}

bool DramInterface::may_read_strip(int strips_needed) {
  const bool rationed = !registers_.is_set(field::arcp) && writing() != nullptr &&
                        writing()->strips_written > 0 && may_write_strip();
  return reading_->strips_written >= strips_needed &&
         (!rationed || read_credit_ >= words_per_write_burst);
}

void DramInterface::strip_read() {
  ++reading_->strips_read;
  read_credit_ = std::max(read_credit_ - words_per_write_burst, 0);
}

std::size_t DramInterface::bytes_used() const {
  const int strips = unread_strips();
  return strips == 0
             ? 0
             : std::min(strips, layout_.dram_strips()) * layout_.blocks_per_strip() * block_samples;
}

int DramInterface::unread_strips() const {
  return (reading_ ? reading_->strips_written - reading_->strips_read : 0) +
         (waiting_ ? waiting_->strips_written : 0);
}

}  // namespace ovcam::emulator::ov511
