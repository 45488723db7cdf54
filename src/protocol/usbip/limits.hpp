// What a client may cost the server. docs/limits.md explains each limit.
#pragma once

#include <chrono>
#include <cstddef>

namespace ovcam::usbip {

struct Limits {
  // Beyond these, the connection is closed.
  std::size_t transfer_bytes = 1 << 20;
  std::size_t packets_per_transfer = 1024;
  std::size_t pending_transfers = 256;
  /// The packet descriptors and OUT data of the transfers that wait for their turn.
  std::size_t waiting_bytes = 128 << 10;
  std::chrono::milliseconds handshake_time{5'000};
  /// For the rest of a message that has begun, and for the host to take any of its replies.
  std::chrono::milliseconds stall_time{60'000};
  /// For the host's machine to answer TCP's keepalive probes.
  std::chrono::seconds silence_time{30};

  /// With this much of its replies unsent, a camera starts no further transfer.
  std::size_t unsent_bytes = 192 << 10;
  /// Connections that hold no camera yet. One more closes the oldest.
  std::size_t handshakes = 256;
  /// The most that the free-running clock makes up for at once.
  std::chrono::milliseconds missed_time{2'000};
  /// How long a control request or unlink waits behind a picture that is not ready.
  std::chrono::milliseconds overtake_time{250};
};

}  // namespace ovcam::usbip
