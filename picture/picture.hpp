// A picture in memory: planes of 8-bit Y, U and V, in BT.601 at full range.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "support/bytes.hpp"

namespace ovcam {

struct Size {
  int width = 0;
  int height = 0;
  bool operator==(const Size&) const = default;
};

struct Point {
  int x = 0;
  int y = 0;
};

/// Rows of samples, top first, with no gaps between them.
class Plane {
 public:
  Plane() = default;
  explicit Plane(Size size, std::uint8_t value = 0) {
    resize(size);
    fill(value);
  }

  /// Leaves the samples undefined. Allocates only to grow past the largest size so far.
  void resize(Size size) {
    size_ = size;
    samples_.resize(std::max(samples_.size(), count()));
  }
  void fill(std::uint8_t value) { std::fill_n(samples_.begin(), count(), value); }

  [[nodiscard]] Size size() const { return size_; }
  [[nodiscard]] int width() const { return size_.width; }
  [[nodiscard]] int height() const { return size_.height; }
  [[nodiscard]] std::uint8_t* row(int y) { return samples_.data() + std::ptrdiff_t{y} * width(); }
  [[nodiscard]] const std::uint8_t* row(int y) const {
    return samples_.data() + std::ptrdiff_t{y} * width();
  }
  [[nodiscard]] ByteSpan samples() { return {samples_.data(), count()}; }
  [[nodiscard]] ByteView samples() const { return {samples_.data(), count()}; }

  bool operator==(const Plane& other) const {
    return size_ == other.size_ && std::ranges::equal(samples(), other.samples());
  }

 private:
  [[nodiscard]] std::size_t count() const { return static_cast<std::size_t>(width()) * height(); }

  Size size_;
  Bytes samples_;
};

enum class Chroma { yuv444, yuv422, yuv420 };

[[nodiscard]] constexpr Size chroma_size(Size luma, Chroma chroma) {
  return {chroma == Chroma::yuv444 ? luma.width : (luma.width + 1) / 2,
          chroma == Chroma::yuv420 ? (luma.height + 1) / 2 : luma.height};
}

inline constexpr std::uint8_t neutral_chroma = 128;

struct Picture {
  Plane y;
  Plane u;
  Plane v;

  Picture() = default;
  /// A black picture.
  Picture(Size size, Chroma chroma)
      : y(size),
        u(chroma_size(size, chroma), neutral_chroma),
        v(chroma_size(size, chroma), neutral_chroma) {}

  void resize(Size size, Chroma chroma) {
    y.resize(size);
    u.resize(chroma_size(size, chroma));
    v.resize(chroma_size(size, chroma));
  }
  [[nodiscard]] Size size() const { return y.size(); }
  bool operator==(const Picture&) const = default;
};

}  // namespace ovcam
