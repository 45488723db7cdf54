#include "scenario/reader/expect_reader.hpp"

#include <sstream>

#include <fmt/format.h>

#include "scenario/log_pattern.hpp"
#include "support/log.hpp"

namespace ovcam::scenario::reader {
namespace {

constexpr std::size_t max_patterns = 256;

CountExpectation read_count(const Value& value, const CountKey& counted) {
  if (!value.is(Node::Kind::map)) {
    const std::optional<std::int64_t> exactly = value.integer();
    return {&counted, exactly, exactly};
  }
  Fields fields(value, "a range");
  const CountExpectation count{&counted, fields.take(key::min).integer(),
                               fields.take(key::max).integer()};
  fields.finish();
  if (value.node().children.empty()) {
    value.report("it expects nothing; give min, max or both");
  } else if (count.min && count.max && *count.min > *count.max) {
    value.report(fmt::format("min {} is above max {}; swap them", *count.min, *count.max));
  }
  return count;
}

std::map<std::uint8_t, std::uint8_t> read_register_values(const Value& map, const ChipModels& chips,
                                                          faults::RegisterOwner chip) {
  std::map<std::uint8_t, std::uint8_t> values;
  if (!map.is(Node::Kind::map)) {
    if (map) {
      map.report("give a map of registers and their values, such as {0x78: 0x07}");
    }
    return values;
  }
  const std::span<const Node> members = map.node().children;
  for (std::size_t index = 0; index < members.size(); index += 2) {
    const Value name(map.input(), &members[index], map.key());
    const std::optional<faults::RegisterRef> target =
        chips.read_register(name, {.chip = chip, .must_exist = true, .whole_value = true});
    const auto byte = Value(map.input(), &members[index + 1], map.key()).integer();
    if (target && !values.emplace(target->address, byte.value_or(0)).second) {
      name.report(fmt::format("duplicate key {}: register {} is there already; keep one",
                              quote(name.node().text), byte_text(target->address)));
    }
  }
  return values;
}

/// Each line is a pattern, but a `|` at either side of a line break joins two.
std::vector<std::string> patterns_in_lines(std::string_view text) {
  std::vector<std::string> patterns;
  std::istringstream lines{std::string(text)};
  for (std::string written; std::getline(lines, written);) {
    const std::string_view line = trim(written);
    if (!patterns.empty() && (line.starts_with('|') || (patterns.back().ends_with('|') &&
                                                        !patterns.back().ends_with("\\|")))) {
      patterns.back() += line;
    } else if (!line.empty()) {
      patterns.emplace_back(line);
    }
  }
  return patterns;
}

/// In quotes a line break may be meant, as in "[^\n]". If it can only keep the pattern from
/// matching, the text is a block that some tool has rewritten.
std::vector<std::string> patterns_in(std::string_view text, bool is_block) {
  const bool has_lines =
      !trim(text).empty() && text.find('\n') != std::string_view::npos &&
      (is_block || text.ends_with('\n') || !LogPattern(std::string(text)).can_match());
  return has_lines ? patterns_in_lines(text) : std::vector{std::string(text)};
}

std::vector<std::string> read_patterns(const Value& list) {
  std::vector<std::string> patterns;
  for (const Value& item : list.one_or_more(max_patterns)) {
    item.parse([&](std::string_view text) {
      for (const std::string& pattern : patterns_in(text, item.node().block)) {
        if (patterns.size() == max_patterns) {
          throw InputError(fmt::format("the limit is {} patterns; remove some", max_patterns));
        }
        patterns.push_back(pattern);
        if (!LogPattern(pattern).can_match()) {
          log::warning(
              R"({} can match no line, which fails `ovcam vm`; ^ and $ stand for a line's ends, )"
              R"(and \^ and \$ for themselves)",
              quote(pattern));
        }
      }
      return true;
    });
  }
  return patterns;
}

KernelLogExpectation read_kernel_log(const Value& value) {
  Fields fields(value, "kernel_log");
  KernelLogExpectation log{read_patterns(fields.take(key::matches)),
                           read_patterns(fields.take(key::never))};
  if (fields.finish() && value && value.node().children.empty()) {
    value.report("it expects nothing; give matches, never or both");
  }
  return log;
}

}  // namespace

Expectations read_expectations(const Value& value, const ChipModels& chips) {
  Expectations expect;
  Fields fields(value, "expect");
  for (const CountKey& counted : count_keys()) {
    if (const Value count = fields.take({counted.name, counted.summary, 0, max_count})) {
      expect.counts.push_back(read_count(count, counted));
    }
  }
  for (const FlagKey& flag : flag_keys()) {
    if (const std::optional<bool> wanted = fields.take({flag.name}).flag()) {
      expect.flags.push_back({&flag, *wanted});
    }
  }
  expect.registers =
      read_register_values(fields.take(key::registers), chips, faults::RegisterOwner::bridge);
  expect.sensor_registers = read_register_values(fields.take(key::sensor_registers), chips,
                                                 faults::RegisterOwner::sensor);
  if (const Value log = fields.take(key::kernel_log); chips.allows_usb(log)) {
    expect.kernel_log = read_kernel_log(log);
  }
  for (const auto& [key, flag] : {std::pair(key::reports_errors, &expect.reports_errors),
                                  {key::recovers, &expect.recovers}}) {
    if (const Value wanted = fields.take(key); chips.allows_usb(wanted)) {
      *flag = wanted.flag().value_or(false);
    }
  }
  fields.finish();
  return expect;
}

}  // namespace ovcam::scenario::reader
