#include "emulator/core/events.hpp"

#include <algorithm>
#include <array>

namespace ovcam::emulator {

std::string_view name_of(EventKind kind) {
  static constexpr std::array<std::string_view, 10> names = {
      "usb",      "register", "sccb",    "frame",  "serial",
      "timeline", "fault",    "mistake", "notice", "wires"};
  return names.at(static_cast<std::size_t>(kind));
}

void Events::listen(EventKinds kinds, Listener listener) {
  subscriptions_.push_back({kinds, std::move(listener)});
}

bool Events::wanted(EventKind kind) const {
  return std::ranges::any_of(subscriptions_,
                             [kind](const Subscription& one) { return one.kinds.contains(kind); });
}

void Events::emit(EventKind kind, std::span<const Detail> details) const {
  for (const Subscription& subscription : subscriptions_) {
    if (subscription.kinds.contains(kind)) {
      subscription.listener({clock_.now(), camera_, kind, details});
    }
  }
}

void Events::report(const Rule& rule, std::string_view message) {
  constexpr int most_per_rule = 16;
  int earlier = 0;
  for (const Report& report : reported_) {
    if (report.rule == rule.name && (report.message == message || ++earlier == most_per_rule)) {
      return;
    }
  }
  reported_.push_back({rule.name, std::string(message)});
  emit(rule.kind, {{"rule", rule.name}, {"message", message}});
}

}  // namespace ovcam::emulator
