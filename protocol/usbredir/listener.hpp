// Accepts usbredir connections, and gives each the first device that is free.
#pragma once

#include <functional>

#include "protocol/event_loop.hpp"
#include "protocol/server/exports.hpp"

namespace ovcam::usbredir {

class Listener {
 public:
  Listener(FileDescriptor socket, server::Exports& exports,
           std::function<void(server::Import)> hand_over);
  ~Listener() { stop(); }
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;

  void stop();

 private:
  void accept();
  /// Waits a little for a device whose host has just left.
  void assign(FileDescriptor socket, WallTime limit);

  server::Exports& exports_;
  std::function<void(server::Import)> hand_over_;
  EventLoop loop_{"usbredir listen"};
  EventLoop::Stream socket_;
  EventLoop::Timer pause_{loop_.executor()};
};

}  // namespace ovcam::usbredir
