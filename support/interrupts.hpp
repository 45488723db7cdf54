// Turns Ctrl-C, SIGTERM and SIGHUP into something to poll, so that a run can end tidily.
#pragma once

#include <chrono>
#include <stdexcept>

namespace ovcam {

class Interrupted : public std::runtime_error {
 public:
  Interrupted() : std::runtime_error("interrupted") {}
};

/// From now on, those signals do not end the program.
void catch_interrupts();

/// Readable once one has come.
[[nodiscard]] int interrupt_descriptor();
[[nodiscard]] bool was_interrupted();
void wait_for_interrupt();

/// Waits for poll()'s `event`. False if `limit` or an interrupt comes first.
[[nodiscard]] bool wait_for_event(int descriptor, short event, std::chrono::milliseconds limit);

}  // namespace ovcam
