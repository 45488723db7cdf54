// Copies one stream between the host and the guest, a step at a time, so that no side can block a
// run.
#pragma once

#include <cstddef>
#include <string>

#include <poll.h>

namespace ovcam::vm {

class Relay {
 public:
  /// The stream ends where `from` does, or at `end_mark` if there is one.
  Relay(int from, int to, std::string end_mark = {});

  /// What to poll before the next step(). Once done, that is nothing.
  [[nodiscard]] pollfd awaited() const;
  void step();

  [[nodiscard]] bool done() const { return error_ != 0 || (ended_ && pending_.empty()); }
  /// The errno of a write that failed, or 0.
  [[nodiscard]] int error() const { return error_; }
  /// The last few kilobytes that were written.
  [[nodiscard]] const std::string& recent() const { return recent_; }

 private:
  void fill();
  void drain();

  int from_;
  int to_;
  std::size_t most_at_once_;
  std::string end_mark_;
  std::string recent_;
  std::string pending_;
  /// Of `pending_`. The rest may be the start of the end mark.
  std::size_t writable_ = 0;
  bool ended_ = false;
  int error_ = 0;
};

}  // namespace ovcam::vm
