// Accepts connections, answers lists, and hands each import over. It has a thread of its own, so
// a flood of connections delays no camera.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>

#include "protocol/usbip/roster.hpp"
#include "support/bytes.hpp"
#include "support/file_descriptor.hpp"

namespace ovcam::usbip {

/// A connection whose device is claimed in the roster.
struct Import {
  std::size_t index = 0;
  FileDescriptor socket;
  std::string peer;
  /// Not sent yet.
  Bytes reply;
};

class Lobby {
 public:
  Lobby(FileDescriptor listener, Roster& roster, std::function<void(Import)> hand_over);
  ~Lobby();
  Lobby(const Lobby&) = delete;
  Lobby& operator=(const Lobby&) = delete;

  void start();
  /// Lets imports that wait for a busy device try again. Any thread may call it, also after stop().
  void device_released();
  void stop();

 private:
  class Hall;
  std::unique_ptr<Hall> hall_;
};

}  // namespace ovcam::usbip
