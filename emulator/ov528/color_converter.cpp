#include "emulator/ov528/color_converter.hpp"

#include <array>
#include <cstdlib>

#include "emulator/ov528/fields.hpp"
#include "picture/color.hpp"

namespace ovcam::emulator::ov528 {
namespace {

enum class ColorSelect { palette, twelve_bit, sixteen_bit, crycby };

class Matrix {
 public:
  explicit Matrix(const RegisterFile& registers) {
    for (std::size_t index = 0; index < terms_.size(); ++index) {
      terms_[index] = (registers.peek(field::matrix + index) ^ 0x80) - 0x80;
    }
  }

  [[nodiscard]] Rgb operator()(int y, int cb, int cr) const {
    const auto row = [&](std::size_t first) {
      const int sum = terms_[first] * y + terms_[first + 1] * (cr - neutral_chroma) +
                      terms_[first + 2] * (cb - neutral_chroma);
      return clamp_sample(((sum + 32) >> 6) + terms_[first + 3]);
    };
    return {row(0), row(4), row(8)};
  }

 private:
  std::array<int, 12> terms_{};
};

/// For each sample, the number of the nearest level. Level 0 is black.
std::array<std::uint8_t, 256> nearest_steps(const RegisterFile& registers, std::uint8_t first,
                                            int count) {
  std::array<std::uint8_t, 256> steps{};
  for (int sample = 0; sample < 256; ++sample) {
    int least = sample;
    for (int step = 0; step < count; ++step) {
      if (const int distance = std::abs(registers.peek(first + step) - sample); distance < least) {
        least = distance;
        steps[sample] = step + 1;
      }
    }
  }
  return steps;
}

void pack_gray(ByteView luma, int bits, Bytes& out) {
  const std::size_t per_byte = 8 / bits;
  for (std::size_t first = 0; first < luma.size(); first += per_byte) {
    unsigned packed = 0;
    for (const std::uint8_t sample : luma.subspan(first, per_byte)) {
      packed = packed << bits | sample >> (8 - bits);
    }
    out.push_back(packed);
  }
}

}  // namespace

void convert_colors(const RegisterFile& registers, const Picture& picture, Bytes& out) {
  out.clear();
  const ByteView y = picture.y.samples();
  if (!registers.is_set(field::color)) {
    pack_gray(y, 2 << std::min(registers.get(field::gray_select), 2U), out);
    return;
  }
  const ByteView cb = picture.u.samples();
  const ByteView cr = picture.v.samples();
  const ColorSelect select{static_cast<int>(registers.get(field::color_select))};
  const Matrix matrix(registers);
  const auto reds = nearest_steps(registers, field::red_steps, 7);
  const auto greens = nearest_steps(registers, field::green_steps, 7);
  const auto blues = nearest_steps(registers, field::blue_steps, 3);
  const auto put_word = [&out](unsigned word) {
    out.push_back(word >> 8);
    out.push_back(word);
  };
  for (std::size_t at = 0; at < y.size(); ++at) {
    const auto [r, g, b] = matrix(y[at], cb[at / 2], cr[at / 2]);
    switch (select) {
      case ColorSelect::palette:
        out.push_back(reds[r] << 5 | greens[g] << 2 | blues[b]);
        break;
      case ColorSelect::twelve_bit:
        put_word((r >> 4) << 8 | (g >> 4) << 4 | b >> 4);
        break;
      case ColorSelect::sixteen_bit:
        put_word((r >> 3) << 11 | (g >> 2) << 5 | b >> 3);
        break;
      case ColorSelect::crycby:
        put_word(((at % 2 == 0 ? cr : cb)[at / 2] ^ neutral_chroma) << 8 | y[at]);
        break;
    }
  }
}

}  // namespace ovcam::emulator::ov528
