// An event as text: JSON for programs, or a line for people.
#pragma once

#include <string>

#include "emulator/core/events.hpp"

namespace ovcam::trace {

/// Appends one JSON object, with no line feed. It is valid whatever bytes the event's text holds.
void append_json(const emulator::Event& event, std::string& out);

/// Such as `1-1 at 40 ms: frame event=sent frame=0 width=640`.
[[nodiscard]] std::string describe(const emulator::Event& event);

}  // namespace ovcam::trace
