// What a client may cost the server. docs/limits.md explains each limit.
#pragma once

#include <chrono>
#include <cstddef>

#include "protocol/usb/transfer_engine.hpp"

namespace ovcam::server {

struct Limits {
  usb::TransferLimits transfers;

  // Beyond these, the connection is closed.
  std::size_t in_transfer_bytes = 1 << 20;
  std::size_t out_transfer_bytes = 64 << 10;
  std::size_t packets_per_transfer = 1024;
  /// A connection's buffers take what they need beyond its own share from one that all share.
  std::size_t own_memory = 512 << 10;
  std::size_t shared_memory = 64 << 20;
  std::chrono::milliseconds handshake_time{5'000};
  /// For the rest of a message that has begun, and for the host to take any of its replies.
  std::chrono::milliseconds stall_time{60'000};
  /// For the host's machine to answer TCP's keepalive probes.
  std::chrono::seconds silence_time{60};
  /// For the last requests and replies of a connection that is ending.
  std::chrono::milliseconds drain_time{3'000};
  /// Connections that hold no camera yet. One more closes the oldest.
  std::size_t handshakes = 256;

  // Beyond these, requests wait.
  /// Replies that the host has not read.
  std::size_t unsent_bytes = 256 << 10;
  /// How long an import waits for a busy camera, in case news of its host's end is on its way.
  std::chrono::milliseconds busy_time{250};
};

}  // namespace ovcam::server
