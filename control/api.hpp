// The routes: a request in, a response out, with no socket.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "camera/camera.hpp"
#include "control/event_log.hpp"
#include "control/guard.hpp"
#include "control/message.hpp"

namespace ovcam::control {

/// What to type to get a host on a camera.
struct Hint {
  std::string purpose;
  std::string command;
};
using Hints = std::function<std::vector<Hint>(const std::string& camera)>;

class Api {
 public:
  struct Options {
    Guard guard;
    /// Where scene files may come from, beside the scenario's folder.
    std::vector<std::filesystem::path> scene_folders;
    Hints hints;
  };

  /// Listens to the cameras from now on. There is at least one, and they outlive it.
  Api(const std::vector<camera::Camera*>& cameras, Options options);
  ~Api();

  /// Any thread may call it. Every failure is a response.
  [[nodiscard]] Response handle(const Request& request);
  [[nodiscard]] EventLog& events();

 private:
  class Routes;
  std::unique_ptr<Routes> routes_;
};

}  // namespace ovcam::control
