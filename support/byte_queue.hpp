// Bytes that leave in the order in which they came, and are contiguous meanwhile.
#pragma once

#include <cstddef>

#include "support/bytes.hpp"

namespace ovcam {

/// It keeps its memory, so a steady flow allocates nothing.
class ByteQueue {
 public:
  [[nodiscard]] ByteView view() const { return ByteView(bytes_).subspan(head_); }
  [[nodiscard]] std::size_t size() const { return bytes_.size() - head_; }
  [[nodiscard]] bool empty() const { return size() == 0; }
  [[nodiscard]] std::size_t capacity() const { return bytes_.capacity(); }

  void append(ByteView more) {
    if (head_ > size() / 4) {
      bytes_.erase(bytes_.begin(), at(0));
      head_ = 0;
    }
    bytes_.insert(bytes_.end(), more.begin(), more.end());
  }

  void consume(std::size_t count) { head_ += count; }

  void erase(std::size_t offset, std::size_t count) {
    if (offset == 0) {
      consume(count);
    } else {
      bytes_.erase(at(offset), at(offset + count));
    }
  }

 private:
  Bytes::iterator at(std::size_t offset) {
    return bytes_.begin() + static_cast<std::ptrdiff_t>(head_ + offset);
  }

  Bytes bytes_;
  std::size_t head_ = 0;
};

}  // namespace ovcam
