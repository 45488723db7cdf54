#include "support/portable_math.hpp"

#include <gtest/gtest.h>

namespace ovcam {
namespace {

TEST(PortableMath, AgreesWithTheCLibrary) {
  for (int step = -500; step <= 500; ++step) {
    const double x = step * 0.0371;
    EXPECT_NEAR(portable::sin_turns(x), std::sin(2 * std::numbers::pi * x), 1e-12);
    EXPECT_NEAR(portable::exp(x) / std::exp(x), 1, 1e-12);
    EXPECT_NEAR(portable::log(std::exp(x)), x, 1e-12);
  }
  EXPECT_NEAR(portable::pow(0.25, 0.5), 0.5, 1e-12);
}

}  // namespace
}  // namespace ovcam
