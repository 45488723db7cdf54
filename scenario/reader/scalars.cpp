#include "scenario/reader/scalars.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <numeric>
#include <optional>

#include <fmt/format.h>

#include "scenario/reader/words.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace ovcam::scenario::reader {
namespace {

using std::chrono::nanoseconds;
using namespace std::chrono_literals;

constexpr std::string_view decimal_digits = "0123456789";

struct TimeUnit {
  std::string_view name;
  nanoseconds length;
};

constexpr auto time_units = std::to_array<TimeUnit>({
    {"ns", 1ns},    {"us", 1us},          {"\u00b5s", 1us},      {"\u03bcs", 1us}, {"ms", 1ms},
    {"msec", 1ms},  {"millisecond", 1ms}, {"milliseconds", 1ms}, {"s", 1s},        {"sec", 1s},
    {"secs", 1s},   {"second", 1s},       {"seconds", 1s},       {"m", 1min},      {"min", 1min},
    {"mins", 1min}, {"minute", 1min},     {"minutes", 1min},     {"h", 1h},        {"hour", 1h},
    {"hours", 1h},
});

/// Takes the longest start of `text` that is made of `letters`.
std::string_view take_run(std::string_view& text, std::string_view letters) {
  const std::string_view run = text.substr(0, text.find_first_not_of(letters));
  text.remove_prefix(run.size());
  return run;
}

/// Returns whether the sign was a minus.
bool take_sign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  text.remove_prefix(negative || text.starts_with('+') ? 1 : 0);
  return negative;
}

void refuse_comma(std::string_view text) {
  if (text.find(',') != std::string_view::npos &&
      text.find_first_of(decimal_digits) < text.find(',')) {
    throw InputError(
        fmt::format("{} has a comma; write a decimal point, and no mark between "
                    "thousands",
                    quote(text)));
  }
}

void refuse_leading_zero(std::string_view text, std::string_view digits) {
  const std::size_t zeros = digits.find_first_not_of('0');
  if (zeros > 0 && zeros != std::string_view::npos &&
      digits.find_first_not_of(decimal_digits) == std::string_view::npos &&
      (digits.size() - zeros > 1 || digits.back() > '7')) {
    throw InputError(fmt::format("{} could be octal, decimal or hexadecimal; write {} or 0x{}",
                                 quote(text), digits.substr(zeros), digits.substr(zeros)));
  }
}

template <class Bound>
[[noreturn]] void refuse_range(std::string_view text, const Bound& lowest, const Bound& highest) {
  throw InputError(fmt::format("{} is out of range; give {} to {}", quote(text), lowest, highest));
}

struct Whole {
  bool negative;
  /// Empty past 64 bits.
  std::optional<std::uint64_t> magnitude;
};

Whole parse_whole(std::string_view text) {
  std::string spelling = lower_case(trim(text));
  std::erase(spelling, '_');
  std::string_view digits = spelling;
  const bool negative = take_sign(digits);
  int base = 10;
  if (digits.ends_with('h')) {
    base = 16;
    digits.remove_suffix(1);
  } else if (digits.starts_with("0x") || digits.starts_with("0o") || digits.starts_with("0b")) {
    base = digits[1] == 'x' ? 16 : (digits[1] == 'o' ? 8 : 2);
    digits.remove_prefix(2);
  } else {
    digits.remove_suffix(digits.ends_with(".0") ? 2 : 0);
    refuse_leading_zero(text, digits);
  }
  std::uint64_t magnitude = 0;
  const char* end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(end - digits.size(), end, magnitude, base);
  if (digits.empty() || stop != end) {
    refuse_comma(text);
    throw InputError(
        fmt::format("{} is not a whole number; write plain digits, or hexadecimal as 0x5f or 5Fh",
                    quote(text)));
  }
  return {negative && magnitude > 0,
          error == std::errc() ? std::optional(magnitude) : std::nullopt};
}

/// Takes a number and its unit from `rest`. A time past max_time comes out as some other such time.
nanoseconds take_time(std::string_view& rest, std::string_view text) {
  const std::string_view whole = take_run(rest, decimal_digits);
  std::string_view fraction;
  if (rest.starts_with('.')) {
    rest.remove_prefix(1);
    fraction = take_run(rest, decimal_digits);
  }
  if ((whole.empty() && fraction.empty()) || rest.starts_with(':')) {
    throw InputError(fmt::format("{} is not a time; write one such as 1.5s or 200ms", quote(text)));
  }
  // Word processors put a no-break space before a unit.
  for (const std::string_view space : {"\u00a0", "\u202f"}) {
    rest.remove_prefix(rest.starts_with(space) ? space.size() : 0);
  }
  take_run(rest, " \t");
  const std::string_view name = rest.substr(0, rest.find_first_of("0123456789. "));
  rest.remove_prefix(name.size());
  if (name.empty()) {
    throw InputError(fmt::format("{0} has no unit; write {1}s or {1}ms", quote(text), trim(text)));
  }
  const auto* unit = std::ranges::find(time_units, name, &TimeUnit::name);
  if (unit == time_units.end()) {
    throw InputError(fmt::format("{} has the unknown unit {}; {}", quote(text), quote(name),
                                 suggestion(name, Words{"s", "ms", "us", "min", "h"})));
  }
  nanoseconds time{0};
  for (const char digit : whole) {
    time = std::min<nanoseconds>(time * 10 + unit->length * (digit - '0'), 2 * max_time);
  }
  // From the last digit, so that nothing is lost but what is finer than a nanosecond.
  return time + std::accumulate(fraction.rbegin(), fraction.rend(), 0ns,
                                [&](nanoseconds part, char digit) {
                                  return (part + unit->length * (digit - '0')) / 10;
                                });
}

}  // namespace

std::int64_t parse_integer(std::string_view text, std::int64_t lowest, std::int64_t highest) {
  const auto [negative, magnitude] = parse_whole(text);
  if (magnitude && *magnitude <= std::uint64_t{std::numeric_limits<std::int64_t>::max()}) {
    const std::int64_t number = static_cast<std::int64_t>(*magnitude) * (negative ? -1 : 1);
    if (number >= lowest && number <= highest) {
      return number;
    }
  }
  refuse_range(text, lowest, highest);
}

std::uint64_t parse_unsigned(std::string_view text) {
  const auto [negative, magnitude] = parse_whole(text);
  if (negative || !magnitude) {
    refuse_range(text, std::uint64_t{0}, std::numeric_limits<std::uint64_t>::max());
  }
  return *magnitude;
}

double parse_real(std::string_view text, double lowest, double highest) {
  std::string_view digits = trim(text);
  const bool negative = take_sign(digits);
  refuse_leading_zero(text, digits);
  double number = 0;
  const char* end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(end - digits.size(), end, number);
  if (digits.empty() || digits.starts_with('-') || stop != end || !std::isfinite(number)) {
    refuse_comma(text);
    throw InputError(fmt::format("{} is not a number; give {} to {}, with no unit", quote(text),
                                 lowest, highest));
  }
  number = negative ? 0 - number : number;  // never -0
  if (error != std::errc() || number < lowest || number > highest) {
    refuse_range(text, lowest, highest);
  }
  return number;
}

bool parse_flag(std::string_view text) {
  const std::string word = lower_case(trim(text));
  if (word == "true" || word == "yes" || word == "on") {
    return true;
  }
  if (word == "false" || word == "no" || word == "off") {
    return false;
  }
  throw InputError(fmt::format("{} is neither true nor false; {}", quote(text),
                               suggestion(text, Words{"true", "false"})));
}

nanoseconds parse_time(std::string_view text, nanoseconds lowest, nanoseconds highest) {
  refuse_comma(text);
  const std::string spelling = lower_case(trim(text));
  std::string_view rest = spelling;
  const bool negative = rest.starts_with('-');
  rest.remove_prefix(negative ? 1 : 0);
  nanoseconds time{0};
  do {
    time += take_time(rest, text);
    take_run(rest, " ");
  } while (!rest.empty() && time <= highest);
  if (negative || time < lowest || time > highest) {
    refuse_range(text, lowest == 1ns ? "above 0ms, up" : time_text(lowest),
                 highest == max_time ? fmt::format("{}h", max_time.count()) : time_text(highest));
  }
  return time;
}

std::string time_text(nanoseconds time) {
  std::string text = fmt::format("{}.{:06}", time / 1ms, (time % 1ms).count());
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) {
    text.pop_back();
  }
  return text + "ms";
}

std::string time_pattern() {
  std::string units;
  for (const TimeUnit& unit : time_units) {
    units += fmt::format("{}{}", units.empty() ? "" : "|", unit.name);
  }
  return fmt::format(R"(^(([0-9]+(\.[0-9]*)?|\.[0-9]+) ?({}) ?)+$)", units);
}

}  // namespace ovcam::scenario::reader
