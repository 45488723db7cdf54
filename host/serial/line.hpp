// A client's serial port, on which nothing waits for ever.
#pragma once

#include <chrono>
#include <cstddef>
#include <string>

#include "support/bytes.hpp"
#include "support/file_descriptor.hpp"

namespace ovcam::host {

/// Every failure is a CameraError, or Interrupted.
class SerialLine {
 public:
  /// `port` is a path, or socket://HOST:PORT.
  SerialLine(const std::string& port, int baud);

  void send(ByteView bytes);
  /// The next `count` bytes, or fewer if the line is silent for `patience`.
  [[nodiscard]] Bytes receive(std::size_t count, std::chrono::milliseconds patience);
  /// Throws away what has come and is unread.
  void discard();

  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  [[nodiscard]] bool ready(short event, std::chrono::milliseconds patience) const;
  [[noreturn]] void fail() const;

  std::string name_;
  FileDescriptor port_;
};

}  // namespace ovcam::host
