// The loops that the sensor's stages run over the samples of one channel.
#pragma once

#include <cstdint>

#include "support/bytes.hpp"

namespace ovcam::emulator::sensor {

/// Each sample of `out` is the mean of two from `upper` and two from `lower`.
void halve_rows(const std::uint8_t* upper, const std::uint8_t* lower, ByteSpan out);

/// A run of noise, and its weight in 256ths.
struct WeightedNoise {
  const std::int8_t* values;
  std::int16_t weight;
};
/// The weighted sum must fit 16 bits.
void add_noise(ByteSpan samples, WeightedNoise one, WeightedNoise other);

/// Applies `weight` / 256 of a sample's contrast with its neighbours, where that passes
/// `threshold`.
struct EdgeGain {
  int weight = 0;
  int threshold = 0;
  bool operator==(const EdgeGain&) const = default;
};
/// Adds `everywhere` and `more`, and takes `less` away. The weights come to 128 at most.
void sharpen(ByteSpan luma, int everywhere, EdgeGain more, EdgeGain less);

void clip(ByteSpan samples, std::uint8_t low, std::uint8_t high);

}  // namespace ovcam::emulator::sensor
