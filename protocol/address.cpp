#include "protocol/address.hpp"

#include <charconv>

#include <arpa/inet.h>
#include <fmt/format.h>

#include "support/error.hpp"

namespace ovcam {

Address Address::parse(std::string_view text) {
  const auto refusal = [text](std::string_view why) {
    return InputError(fmt::format(
        "'{}' {}; write an address as 127.0.0.1:3240, localhost:3240 or [::1]:3240", text, why));
  };
  const std::size_t colon = text.rfind(':');
  if (colon == std::string_view::npos || text.ends_with(']')) {
    throw refusal("lacks a host or a port");
  }
  std::string_view name = text.substr(0, colon);
  const bool bracketed = name.starts_with('[') && name.ends_with(']');
  if (bracketed) {
    name = name.substr(1, name.size() - 2);
  }
  if (name.empty() || name.find_first_of(bracketed ? "[]/ " : "[]/ :") != std::string_view::npos) {
    throw refusal("has no valid host");
  }
  Address address{std::string(name)};
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data() + colon + 1, end, address.port);
  if (error != std::errc() || stop != end) {
    throw refusal("has no port from 0 to 65535");
  }
  return address;
}

std::string Address::text() const {
  return host.find(':') == std::string::npos ? fmt::format("{}:{}", host, port)
                                             : fmt::format("[{}]:{}", host, port);
}

bool Address::is_loopback() const {
  if (in_addr v4{}; ::inet_pton(AF_INET, host.c_str(), &v4) == 1) {
    return ntohl(v4.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
  }
  if (in6_addr v6{}; ::inet_pton(AF_INET6, host.c_str(), &v6) == 1) {
    return IN6_IS_ADDR_LOOPBACK(&v6) ||
           (IN6_IS_ADDR_V4MAPPED(&v6) && v6.s6_addr[12] == IN_LOOPBACKNET);
  }
  return host == "localhost";
}

}  // namespace ovcam
