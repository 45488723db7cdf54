#include "runner/vm/guest/freeze_detector.hpp"

#include <gtest/gtest.h>

namespace ovcam::vm {
namespace {

using namespace std::chrono_literals;

class Freeze : public testing::Test {
 protected:
  /// QEMU gets `percent` of a processor, and sends no heartbeat.
  void pass(std::chrono::seconds time, int percent, bool is_idle = false) {
    for (const auto end = sample.time + time; sample.time < end;) {
      sample.time += FreezeDetector::interval;
      sample.processor_time += std::chrono::nanoseconds(FreezeDetector::interval) * percent / 100;
      sample.is_idle = is_idle;
      detector.observe(sample);
    }
  }

  FreezeDetector detector;
  FreezeDetector::Sample sample;
};

TEST_F(Freeze, AGuestThatSpinsIsFrozenUntilItsNextHeartbeat) {
  pass(9s, 100);
  EXPECT_FALSE(detector.is_frozen());
  pass(2s, 100);
  EXPECT_TRUE(detector.is_frozen());
  detector.note_heartbeat();
  EXPECT_FALSE(detector.is_frozen());
}

TEST_F(Freeze, AGuestThatHasHaltedIsFrozen) {
  pass(11s, 0, true);
  EXPECT_TRUE(detector.is_frozen());
}

TEST_F(Freeze, AGuestThatWaitsForAProcessorIsNot) {
  pass(120s, 5);
  EXPECT_FALSE(detector.is_frozen());
}

TEST_F(Freeze, TimeInWhichWeWereHeldUpOurselvesDoesNotCount) {
  pass(1s, 0, true);
  sample.time += 1h;
  pass(1s, 0, true);
  EXPECT_FALSE(detector.is_frozen());
}

}  // namespace
}  // namespace ovcam::vm
