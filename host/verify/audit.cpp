#include "host/verify/audit.hpp"

#include <fmt/format.h>

namespace ovcam::host::verify {
namespace {

std::uint32_t number_at(std::int64_t position) {
  return static_cast<std::uint32_t>(position) % stamp_period;
}

std::string describe_stamp(const StampReading& stamp) {
  switch (stamp.state) {
    case StampReading::State::absent:
      return "it has no readable stamp";
    case StampReading::State::torn:
      return fmt::format("it is torn near line {}, from number {} to {}", stamp.first_bad_line,
                         stamp.number, stamp.last_number);
    case StampReading::State::damaged:
      return fmt::format("the stamp of number {} breaks near line {}", stamp.number,
                         stamp.first_bad_line);
    case StampReading::State::whole:
      break;
  }
  return "";
}

}  // namespace

void Audit::add(const StampReading& stamp, std::string_view damage) {
  const bool has_number = stamp.state != StampReading::State::absent;
  if (has_number) {
    place(stamp.number);
  } else {
    ++unread_;
  }
  if (!damage.empty() || stamp.state != StampReading::State::whole) {
    ++result_.damaged;
    note({.kind = "damaged",
          .number = has_number ? std::optional(stamp.number) : std::nullopt,
          .message = damage.empty() ? describe_stamp(stamp) : std::string(damage)});
  }
  ++result_.frames;
}

void Audit::place(std::uint32_t number) {
  if (!result_.first) {
    lowest_ = number;
    highest_ = lowest_ - 1;
    unread_ = 0;
  }
  constexpr std::int64_t half_period = stamp_period / 2;
  const std::int64_t position = highest_ + number_at(number - highest_ + half_period) - half_period;
  if (position > highest_) {
    advance(position);
  } else if (highest_ - position >= memory || seen(position)) {
    ++result_.repeated;
    note({.kind = "repeated", .number = number, .message = fmt::format("number {} again", number)});
  } else {
    // It fills a gap, or opens one before the lowest so far.
    result_.missing = std::max<std::int64_t>(
        result_.missing + (position < lowest_ ? lowest_ - position - 1 : -1), 0);
    lowest_ = std::min(lowest_, position);
    seen(position) = true;
    ++result_.reordered;
    note({.kind = "reordered",
          .number = number,
          .message = fmt::format("number {} comes late, after {}", number, number_at(highest_))});
  }
  result_.first = number_at(lowest_);
  result_.last = number_at(highest_);
}

void Audit::advance(std::int64_t position) {
  const std::int64_t gap = position - highest_ - 1;
  if (const std::int64_t lost = gap - unread_; lost > 0) {
    const std::uint32_t from = number_at(highest_ + 1);
    const std::string numbers =
        gap == 1 ? fmt::format("number {}", from)
                 : fmt::format("numbers {} to {}", from, number_at(position - 1));
    result_.missing += lost;
    note({.kind = "missing",
          .number = from,
          .count = lost,
          .message = fmt::format("{}{} before it",
                                 lost < gap ? fmt::format("{} of the ", lost) : "", numbers)});
  }
  for (std::int64_t skipped = position - std::min(gap, memory); skipped < position; ++skipped) {
    seen(skipped) = false;
  }
  seen(position) = true;
  highest_ = position;
  unread_ = 0;
}

void Audit::note(Finding finding) {
  if (result_.findings.size() < max_findings) {
    finding.frame = result_.frames;
    result_.findings.push_back(std::move(finding));
  } else {
    ++result_.findings_left_out;
  }
}

std::vector<bool>::reference Audit::seen(std::int64_t position) {
  return seen_[static_cast<std::size_t>(position) % memory];
}

}  // namespace ovcam::host::verify
