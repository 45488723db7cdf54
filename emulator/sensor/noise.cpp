// Each row takes its noise from a random place in one table, so no pixel needs a generator.
#include "emulator/sensor/noise.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "emulator/sensor/samples.hpp"

namespace ovcam::emulator::sensor {
namespace {

// In levels rms, of a full scale of 255.
constexpr double random_at_unit_gain = 2.03;  // the signal-to-noise ratio, 42 dB
constexpr double color_random_at_4x = 3.21;   // -38 dB
constexpr double mono_random_at_4x = 2.55;    // -40 dB
constexpr double pattern_at_4x = 2.03;        // -42 dB

constexpr int table_places = 1 << 16;
constexpr int longest_noisy_row = 1920;
constexpr int table_rms = 16;
constexpr int weight_bits = 8;

const std::int8_t* normal_table() {
  static const auto table = [] {
    std::array<std::int8_t, table_places + longest_noisy_row> samples{};
    Random random(0);
    for (std::int8_t& sample : samples) {
      // Three uniform numbers from -1 to 1 add up to a bell of unit variance.
      const double sum = random.fraction() + random.fraction() + random.fraction();
      sample = static_cast<std::int8_t>(std::lround((2 * sum - 3) * table_rms));
    }
    return samples;
  }();
  return table.data();
}

std::int16_t weight_of(double rms) {
  constexpr double most = 20;  // keeps the sum of two weighted samples within 16 bits
  return static_cast<std::int16_t>(
      std::lround(std::min(rms, most) * (1 << weight_bits) / table_rms));
}

}  // namespace

Noise::Noise(std::uint64_t seed, std::uint64_t field_number, double gain, bool color)
    : seed_(seed),
      random_(~seed, field_number),
      color_(color),
      pattern_weight_(weight_of(pattern_at_4x * gain / 4)) {
  // Part of the noise comes before the amplifier and part after it; the two figures give both.
  const double at_4x = color ? color_random_at_4x : mono_random_at_4x;
  const double unit_variance = random_at_unit_gain * random_at_unit_gain;
  const double amplified = (at_4x * at_4x - unit_variance) / 15;
  random_weight_ = weight_of(std::sqrt(unit_variance + amplified * (gain * gain - 1)));
}

void Noise::add(const Row& row, int array_row, int left) {
  const std::int8_t* table = normal_table();
  const auto anywhere = [&] { return table + random_.below(table_places); };
  const std::int8_t* pattern =
      table + ((Random(seed_, array_row).below(table_places) + left) & (table_places - 1));
  add_noise({row.y, row.y + row.width}, {anywhere(), random_weight_}, {pattern, pattern_weight_});
  if (color_) {
    const auto halved = static_cast<std::int16_t>(random_weight_ / 2);
    add_noise({row.u, row.u + row.pairs}, {anywhere(), halved}, {pattern, 0});
    add_noise({row.v, row.v + row.pairs}, {anywhere(), halved}, {pattern, 0});
  }
}

}  // namespace ovcam::emulator::sensor
