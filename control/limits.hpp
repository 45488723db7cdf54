// What the HTTP server refuses, so that no client can take the machine's time or memory.
#pragma once

#include <chrono>
#include <cstddef>

namespace ovcam::control::limits {

inline constexpr std::size_t header_bytes = 16 << 10;
inline constexpr std::size_t body_bytes = 64 << 10;

/// One more closes the connection that has kept the server waiting longest.
inline constexpr std::size_t connections = 64;
/// Of those connections. The rest stay free for requests.
inline constexpr std::size_t event_streams = 32;
/// For a client to send a whole request, or to take a whole reply or batch of events.
inline constexpr std::chrono::seconds patience{10};
/// What the kernel may hold for a client that does not read.
inline constexpr int socket_bytes = 128 << 10;

/// The newest events of one camera, for viewers that come late or lag.
inline constexpr std::size_t logged_bytes = 2 << 20;
/// Many cameras get equal shares of this.
inline constexpr std::size_t all_logged_bytes = 16 << 20;

/// A camera keeps its live entries, so that the run can be replayed.
inline constexpr std::size_t live_entries = 100'000;
inline constexpr std::size_t live_entry_bytes = 8 << 20;

}  // namespace ovcam::control::limits
