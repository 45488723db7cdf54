// The device's end of a serial line: a pseudo-terminal or a TCP socket. No call waits.
#pragma once

#include <array>
#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "protocol/serial/device.hpp"
#include "protocol/socket.hpp"
#include "support/bytes.hpp"

namespace ovcam::serial {

/// As pyserial names a port on TCP.
inline constexpr std::string_view tcp_scheme = "socket://";

class Port {
 public:
  struct Input {
    std::size_t length = 0;
    /// See Arrival::baud.
    std::optional<int> baud;
    bool flushed = false;
    bool hung_up = false;
  };

  /// A file descriptor, and what to wait for on it.
  struct Watch {
    int descriptor = -1;
    bool reading = false;
    bool writing = false;
  };

  virtual ~Port() = default;

  /// What a client opens: a path, or socket://HOST:PORT.
  [[nodiscard]] virtual std::string name() const = 0;
  [[nodiscard]] virtual Input read(ByteSpan buffer) = 0;
  /// Returns how many bytes it took. Those that nobody can get count as taken.
  virtual std::size_t write(ByteView bytes) = 0;
  [[nodiscard]] virtual std::array<Watch, 2> watch(const Backlog& backlog) = 0;

  /// The client's end fails, and none can be opened. Until plug_in(), only this may be called, and
  /// it should be called often.
  virtual void keep_unplugged() = 0;
  /// Throws InputError.
  virtual void plug_in() = 0;
};

/// A raw pseudo-terminal that any number of clients may open, one after another. `link` is a
/// symbolic link to it for as long as it lives. Throws InputError.
[[nodiscard]] std::unique_ptr<Port> open_terminal(const std::optional<std::filesystem::path>& link,
                                                  int baud);

/// Serves one connection at a time. A new one takes the place of the old.
[[nodiscard]] std::unique_ptr<Port> open_tcp_port(ListeningSocket socket);

/// Sets a terminal to pass 8-bit bytes untouched, at any rate. False if it is no terminal.
bool make_raw(int terminal, int baud);

}  // namespace ovcam::serial
