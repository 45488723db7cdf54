// The two memories for pictures. The datasheet gives no size, so each takes any picture.
#pragma once

#include <array>
#include <cstddef>

#include "emulator/core/register_file.hpp"
#include "emulator/ov528/wide.hpp"
#include "support/bytes.hpp"

namespace ovcam::emulator::ov528 {

class PictureBuffer {
 public:
  /// Two VGA pictures in 16-bit colour.
  static constexpr std::size_t capacity = 2 * 640 * 480 * 2;

  explicit PictureBuffer(RegisterFile& registers) : registers_(registers) {}

  void reset() { memories_ = {}; }
  [[nodiscard]] Bytes& selected() { return memories_[registers_.get(field::snapshot_select)]; }
  [[nodiscard]] std::size_t used() const { return memories_[0].size() + memories_[1].size(); }

  void seek(std::size_t address) { address_ = address; }

  void write(std::uint8_t byte) {
    if (address_ < selected().size()) {
      selected()[address_] = byte;
    }
    ++address_;
  }

  /// Past the picture's end, zeros.
  [[nodiscard]] Bytes read(std::size_t count) {
    const ByteView whole = selected();
    const ByteView rest = whole.subspan(std::min(address_, whole.size()));
    Bytes piece(count);
    std::copy_n(rest.begin(), std::min(count, rest.size()), piece.begin());
    address_ += count;
    poke(registers_, field::read_address, address_);
    return piece;
  }

 private:
  RegisterFile& registers_;
  std::array<Bytes, 2> memories_;
  std::size_t address_ = 0;
};

}  // namespace ovcam::emulator::ov528
