// Turns Ctrl-C, SIGTERM and SIGHUP into something to poll, so that a run can end tidily.
#pragma once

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

}  // namespace ovcam
