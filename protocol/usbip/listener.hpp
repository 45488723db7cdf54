// Accepts connections, answers lists, and hands each import over. It has a thread of its own, so
// a flood of connections delays no camera.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>

#include "protocol/server/exports.hpp"
#include "support/bytes.hpp"
#include "support/file_descriptor.hpp"

namespace ovcam::usbip {

class Listener {
 public:
  Listener(FileDescriptor listener, server::Exports& exports,
           std::function<void(server::Import)> hand_over);
  ~Listener();
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;

  void start();
  /// Lets imports that wait for a busy device try again. Any thread may call it, also after stop().
  void device_released();
  void stop();

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace ovcam::usbip
