// Serves the API over HTTP/1.1, on threads of its own.
#pragma once

#include <chrono>
#include <memory>

#include "control/api.hpp"
#include "control/limits.hpp"
#include "protocol/socket.hpp"

namespace ovcam::control {

class Server {
 public:
  /// Serves from now until it is destroyed. `api` outlives it.
  Server(ListeningSocket listener, Api& api, std::chrono::milliseconds patience = limits::patience);
  ~Server();

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace ovcam::control
