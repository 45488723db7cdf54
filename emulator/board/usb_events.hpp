// The events that every USB bridge emits in the same words.
#pragma once

#include <array>

#include "emulator/core/events.hpp"
#include "protocol/usb/standard_requests.hpp"

namespace ovcam::emulator {

inline constexpr Rule transfer_while_suspended{"transfer-while-suspended", EventKind::mistake,
                                               "A transfer is made while the port is suspended."};

inline void emit_attach(Events& events) {
  events.forget_reports();
  events.emit(EventKind::usb, {{"event", "attach"}});
}

inline void emit_detach(const Events& events) {
  events.emit(EventKind::usb, {{"event", "detach"}});
}

inline void emit_signal(const Events& events, usb::BusSignal signal) {
  static constexpr std::array<std::string_view, 3> names = {"reset", "suspend", "resume"};
  events.emit(EventKind::usb, {{"event", names.at(static_cast<std::size_t>(signal))}});
}

inline void emit_request(const Events& events, std::string_view name, const usb::Setup& setup,
                         const usb::ControlResult& result) {
  events.emit(EventKind::usb, {{"event", "request"},
                               {"request", name},
                               {"value", Hex{setup.value}},
                               {"index", Hex{setup.index}},
                               {"stalled", result.status == usb::Status::stall}});
}

/// Returns `suspended`, and reports the mistake if it is true.
inline bool refuse_in_suspend(Events& events, bool suspended) {
  if (suspended) {
    events.report(transfer_while_suspended,
                  "a transfer went to a suspended port, and got no answer; resume it first");
  }
  return suspended;
}

}  // namespace ovcam::emulator
