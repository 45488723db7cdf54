#include "support/log.hpp"

#include <cstdlib>
#include <thread>

#include <gtest/gtest.h>

namespace ovcam {
namespace {

void log_from_a_thread_at_the_very_end() {
  // What is registered first runs last, after everything that the log has set up.
  std::atexit([] {
    std::thread([] { log::error("still heard"); }).join();
    log::flush();
  });
  log::error("first");
  std::exit(0);
}

TEST(LogDeathTest, AThreadMayLogWhileTheProgramEnds) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  EXPECT_EXIT(log_from_a_thread_at_the_very_end(), testing::ExitedWithCode(0),
              "first\nerror: still heard");
}

}  // namespace
}  // namespace ovcam
