// Seeded random numbers that are the same on every machine, which <random>'s distributions are not.
#pragma once

#include <cstdint>

namespace ovcam {

/// SplitMix64.
class Random {
 public:
  /// Each `stream` of a seed is a sequence of its own.
  explicit constexpr Random(std::uint64_t seed, std::uint64_t stream = 0)
      : state_(scramble(seed + step) ^ scramble(~stream)) {}

  constexpr std::uint64_t next() { return scramble(state_ += step); }

  /// From 0 to `bound` - 1.
  constexpr std::uint32_t below(std::uint32_t bound) {
    return static_cast<std::uint32_t>(((next() >> 32) * bound) >> 32);
  }

  constexpr std::uint8_t byte() { return static_cast<std::uint8_t>(next() >> 56); }

  /// From 0 up to, but without, 1.
  constexpr double fraction() { return static_cast<double>(next() >> 11) * 0x1p-53; }

 private:
  static constexpr std::uint64_t step = 0x9e3779b97f4a7c15;

  static constexpr std::uint64_t scramble(std::uint64_t value) {
    value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9;
    value = (value ^ (value >> 27)) * 0x94d049bb133111eb;
    return value ^ (value >> 31);
  }

  std::uint64_t state_;
};

}  // namespace ovcam
