// Functions whose last bit is the same on every machine, which the C library's is not. They use
// only operations that IEEE 754 defines exactly, and are good to about 12 digits.
#pragma once

#include <cmath>
#include <numbers>

namespace ovcam::portable {

/// The sine of an angle in whole turns.
[[nodiscard]] inline double sin_turns(double turns) {
  double part = turns - std::floor(turns + 0.5);
  if (std::abs(part) > 0.25) {
    part = std::copysign(0.5, part) - part;
  }
  const double x = 2 * std::numbers::pi * part;
  double sum = 1;
  for (int n = 17; n > 1; n -= 2) {
    sum = 1 - sum * x * x / (n * (n - 1));
  }
  return x * sum;
}

/// `x` is from -700 to 700.
[[nodiscard]] inline double exp(double x) {
  const double doublings = std::floor(x / std::numbers::ln2 + 0.5);
  const double rest = x - doublings * std::numbers::ln2;
  double sum = 1;
  for (int n = 12; n > 0; --n) {
    sum = 1 + sum * rest / n;
  }
  return std::ldexp(sum, static_cast<int>(doublings));
}

/// `x` is above 0.
[[nodiscard]] inline double log(double x) {
  int doublings = 0;
  const double rest = std::frexp(x * std::numbers::sqrt2, &doublings) * std::numbers::sqrt2;
  const double ratio = (rest - 1) / (rest + 1);
  double sum = 0;
  for (int n = 17; n > 0; n -= 2) {
    sum = 1.0 / n + sum * ratio * ratio;
  }
  return 2 * ratio * sum + (doublings - 1) * std::numbers::ln2;
}

/// `base` is above 0.
[[nodiscard]] inline double pow(double base, double exponent) {
  return exp(exponent * log(base));
}

}  // namespace ovcam::portable
