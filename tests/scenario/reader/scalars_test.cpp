#include "scenario/reader/scalars.hpp"

#include <gmock/gmock.h>

#include "support/error.hpp"

namespace ovcam::scenario::reader {
namespace {

using namespace std::chrono_literals;

TEST(Scalars, WholeNumbersReadInEveryBase) {
  for (const char* text :
       {"95", "+95", "95.0", "0x5f", "0X5F", "5Fh", "05FH", "0o137", "0b101_1111"}) {
    EXPECT_EQ(parse_integer(text, 0, 255), 95) << text;
  }
  EXPECT_EQ(parse_integer("0bh", 0, 255), 11);
  EXPECT_EQ(parse_integer("07", 0, 255), 7);
  EXPECT_EQ(parse_integer("-3", -3, 0), -3);
  EXPECT_EQ(parse_unsigned("18446744073709551615"), ~std::uint64_t{0});
}

TEST(Scalars, DoubtfulWholeNumbersAreRefused) {
  for (const char* text : {"010", "08", "1e3", "1,5", "1.000", "1.5", "1 000", "5f", "0x", "h", "",
                           "--1", "-1", "yes", "1:30", "2001", "18446744073709551616"}) {
    EXPECT_THROW(std::ignore = parse_integer(text, 0, 2000), InputError) << text;
  }
  EXPECT_THROW(std::ignore = parse_unsigned("18446744073709551616"), InputError);
  EXPECT_THROW(std::ignore = parse_unsigned("-1"), InputError);
}

TEST(Scalars, RealsAreFiniteAndInRange) {
  for (const char* text : {"0.25", ".25", "+0.25", "25e-2", "2.5E-1"}) {
    EXPECT_EQ(parse_real(text, 0, 1), 0.25) << text;
  }
  for (const char* text :
       {"0,25", "010", "nan", ".nan", "inf", "1e999", "25%", "17", "-1", "--1"}) {
    EXPECT_THROW(std::ignore = parse_real(text, 0, 16), InputError) << text;
  }
}

TEST(Scalars, TimesAreExact) {
  for (const char* text : {"1.5s", "1.5 s", "1500ms", "1500 MS", "1.5\u00a0s", "1500000\u00b5s",
                           "0.025min", "1s 500ms", "1.5 seconds"}) {
    EXPECT_EQ(parse_time(text, 0s, max_time), 1500ms) << text;
  }
  EXPECT_EQ(parse_time("0.029s", 0s, max_time), 29ms);
  EXPECT_EQ(parse_time("1m30s", 0s, max_time), 90s);
}

TEST(Scalars, DoubtfulTimesAreRefused) {
  for (const char* text : {"0", "2", "1.5", "1,5s", "1:30", "1e3ms", "-1s", "s", "", "1m30",
                           "5 fps", "1 000ms", "1001h", "99999999999999999999999999h"}) {
    EXPECT_THROW(std::ignore = parse_time(text, 0s, max_time), InputError) << text;
  }
}

TEST(Scalars, WrittenTimesReadBack) {
  for (const auto time : {0ns, 1ns, 250'000ns, 1'000'000'000ns, 3'599'999'999'999'999ns}) {
    EXPECT_EQ(parse_time(time_text(time), 0s, max_time), time);
  }
  EXPECT_EQ(time_text(1500ms), "1500ms");
}

}  // namespace
}  // namespace ovcam::scenario::reader
