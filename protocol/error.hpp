// How a connection fails by its peer's fault.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string_view>

#include <fmt/format.h>

namespace ovcam {

/// The other end broke the protocol or a limit.
class ProtocolError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// `what` follows the amount in the message, as "transfers are pending" does.
inline void enforce_limit(std::size_t amount, std::size_t limit, std::string_view what) {
  if (amount > limit) {
    throw ProtocolError(fmt::format("{} {}, and the limit is {}", amount, what, limit));
  }
}

}  // namespace ovcam
