// Numbers, times and truth values as people write them. Each parser throws an InputError of one
// line, and refuses what two readers could take in two ways.
#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>

namespace ovcam::scenario::reader {

inline constexpr std::chrono::hours max_time{1000};

/// `95`, `0x5f`, `5Fh`, `0b101`, `0o17`, `1_000` or `95.0`.
[[nodiscard]] std::int64_t parse_integer(std::string_view text, std::int64_t lowest,
                                         std::int64_t highest);
/// The same, for all of 64 bits.
[[nodiscard]] std::uint64_t parse_unsigned(std::string_view text);

[[nodiscard]] double parse_real(std::string_view text, double lowest, double highest);

/// `true`, `yes` or `on`; `false`, `no` or `off`.
[[nodiscard]] bool parse_flag(std::string_view text);

/// `1.5 s`, `1500ms` or `1min 30s`, exactly.
[[nodiscard]] std::chrono::nanoseconds parse_time(std::string_view text,
                                                  std::chrono::nanoseconds lowest,
                                                  std::chrono::nanoseconds highest);
/// In milliseconds, such as `1500ms` or `0.25ms`.
[[nodiscard]] std::string time_text(std::chrono::nanoseconds time);
/// A regular expression for the times that parse_time() takes, in lower case.
[[nodiscard]] std::string time_pattern();

}  // namespace ovcam::scenario::reader
