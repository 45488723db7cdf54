// Where a TCP server is.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace ovcam {

struct Address {
  std::string host = "127.0.0.1";  // a name or a number, without brackets
  std::uint16_t port = 0;

  /// Reads "127.0.0.1:3240", "localhost:0" or "[::1]:3240". Throws InputError.
  [[nodiscard]] static Address parse(std::string_view text);

  /// The form that parse() reads.
  [[nodiscard]] std::string text() const;
  /// True if only this machine can reach it. Of names, only "localhost" counts.
  [[nodiscard]] bool is_loopback() const;

  bool operator==(const Address&) const = default;
};

}  // namespace ovcam
