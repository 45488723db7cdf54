#include "emulator/ov528/firmware/baud.hpp"

#include <algorithm>
#include <cstdlib>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "emulator/ov528/firmware/rules.hpp"

namespace ovcam::emulator::ov528 {
namespace {

/// Within 4%, a receiver still samples the stop bit inside that bit.
bool rates_agree(int one, int other) {
  return std::abs(one - other) <= one / 25;
}

}  // namespace

void BaudControl::detect(std::optional<int> host) {
  if (!host && rate_ && same_host_) {
    return;
  }
  if (!hears(host)) {
    events_.report(rule::unusual_rate,
                   rate_ ? fmt::format("SYNC came at {} baud, but a real module would keep its {} "
                                       "until it lost power",
                                       *host, *rate_)
                         : fmt::format("SYNC came at {} baud, but a real {} detects only {}", *host,
                                       dialect_.name, fmt::join(dialect_.rates, ", ")));
  }
  const int rate = host.value_or(chip_.serial().wiring().rate);
  const int product = std::clamp((undivided_baud + rate / 2) / rate, 1, 256 * 256);
  // The C328's table keeps the second divider at 2.
  const int second = std::max(product % 2 == 0 ? 2 : 1, (product + 255) / 256);
  set_dividers((product + second / 2) / second - 1, second - 1);
  rate_ = rate;
  same_host_ = true;
}

void BaudControl::set_dividers(std::uint8_t first, std::uint8_t second) {
  chip_.write(field::ubr, first);
  chip_.write(field::uclk, second);
  rate_ = undivided_baud / ((first + 1) * (second + 1));
}

bool BaudControl::hears(std::optional<int> host) const {
  if (!host) {
    return true;
  }
  const auto agrees = [&host](int rate) { return rates_agree(rate, *host); };
  return rate_ ? agrees(*rate_) : std::ranges::any_of(dialect_.rates, agrees);
}

void BaudControl::check(std::optional<int> host) const {
  if (rate_ && !hears(host)) {
    events_.report(rule::baud_mismatch,
                   "a command came at {} baud, but the camera runs at {}; change the port's rate "
                   "after the ACK of Set Baudrate, and only then",
                   *host, *rate_);
  }
}

}  // namespace ovcam::emulator::ov528
