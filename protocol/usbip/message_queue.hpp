// Messages in order, each a note and some bytes.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <optional>
#include <vector>

#include "support/byte_queue.hpp"

namespace ovcam::usbip {

/// It keeps its memory, so a steady flow allocates nothing. Meant for a few hundred messages.
template <class Note>
class MessageQueue {
 public:
  [[nodiscard]] bool empty() const { return entries_.empty(); }
  [[nodiscard]] std::size_t count() const { return entries_.size(); }
  [[nodiscard]] std::size_t byte_count() const { return bytes_.size(); }
  [[nodiscard]] std::size_t memory() const {
    return bytes_.capacity() + entries_.capacity() * sizeof(Entry);
  }

  [[nodiscard]] const Note& note(std::size_t index) const { return entries_[index].note; }
  [[nodiscard]] ByteView bytes(std::size_t index) const {
    return bytes_.view().subspan(offset(index), entries_[index].size);
  }

  /// The index of the first message whose note passes `test`.
  template <class Test>
  [[nodiscard]] std::optional<std::size_t> find(Test test) const {
    const auto found = std::ranges::find_if(entries_, test, &Entry::note);
    return found == entries_.end() ? std::nullopt
                                   : std::optional<std::size_t>(found - entries_.begin());
  }

  void push(const Note& note, ByteView bytes) {
    entries_.push_back({note, bytes.size()});
    bytes_.append(bytes);
  }

  void erase(std::size_t index) {
    bytes_.erase(offset(index), entries_[index].size);
    entries_.erase(entries_.begin() + static_cast<std::ptrdiff_t>(index));
  }

 private:
  struct Entry {
    Note note;
    std::size_t size;
  };

  [[nodiscard]] std::size_t offset(std::size_t index) const {
    return std::accumulate(entries_.data(), entries_.data() + index, std::size_t{0},
                           [](std::size_t sum, const Entry& entry) { return sum + entry.size; });
  }

  std::vector<Entry> entries_;
  ByteQueue bytes_;
};

}  // namespace ovcam::usbip
