// A client's socket, on which nothing waits for ever.
#pragma once

#include <chrono>
#include <cstddef>
#include <string>

#include "protocol/address.hpp"
#include "support/byte_queue.hpp"
#include "support/file_descriptor.hpp"

namespace ovcam::host {

/// Every failure is a CameraError, or Interrupted.
class Connection {
 public:
  /// Long enough for a server on a machine that is overloaded.
  static constexpr std::chrono::milliseconds usual_patience{30'000};

  explicit Connection(const Address& server, std::chrono::milliseconds patience = usual_patience);
  /// `socket` is connected and does not block. `name` is for messages.
  Connection(FileDescriptor socket, std::string name, std::chrono::milliseconds patience)
      : socket_(std::move(socket)), name_(std::move(name)), patience_(patience) {}

  /// If the server has gone, it is receive() that says so, after all that the server sent.
  void send(ByteView bytes);
  /// The next `count` bytes, valid until the next call.
  [[nodiscard]] ByteView receive(std::size_t count);
  /// True if receive() would find something within `limit`.
  [[nodiscard]] bool readable_within(std::chrono::milliseconds limit);

  [[nodiscard]] const std::string& name() const { return name_; }
  /// True once it has failed.
  [[nodiscard]] bool broken() const { return broken_; }

 private:
  [[nodiscard]] bool ready(short event, std::chrono::milliseconds limit) const;
  void await(short event);

  FileDescriptor socket_;
  std::string name_;
  std::chrono::milliseconds patience_;
  ByteQueue received_;
  bool broken_ = false;
};

}  // namespace ovcam::host
