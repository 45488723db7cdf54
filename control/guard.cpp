#include "control/guard.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "protocol/address.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace ovcam::control {
namespace {

/// The port is not judged, since a tunnel or a container may change it.
Address address_in(const std::string& host_header) {
  const bool has_port = !host_header.ends_with(']') && host_header.find(':') != std::string::npos;
  try {
    return Address::parse(has_port ? host_header : host_header + ":80");
  } catch (const InputError&) {
    return {host_header};
  }
}

/// A browser sends its page's own name, so a name that its owner has pointed at us shows here.
void check_host(const std::string& header, const Request& request,
                const std::vector<std::string>& names) {
  const Address asked = address_in(header);
  const bool is_ours = asked.is_loopback() || asked.host == request.local_host ||
                       "::ffff:" + asked.host == request.local_host ||
                       std::ranges::any_of(names, [&](const std::string& name) {
                         return lower_case(name) == asked.host;
                       });
  if (!is_ours) {
    throw Refusal(Status::forbidden,
                  fmt::format("the Host '{}' is not this server's; use its address, or allow the "
                              "name with --control-host",
                              header));
  }
}

void check_origin(const std::string& host, const Request& request) {
  const std::optional<std::string> origin = find_field(request.headers, "origin");
  const bool foreign_origin =
      origin && lower_case(*origin) != "http://" + host && lower_case(*origin) != "https://" + host;
  // A foreign page's <img> sends no Origin. A link to us that the user follows is harmless.
  const std::string site = find_field(request.headers, "sec-fetch-site").value_or("none");
  const bool foreign_embedding = site != "none" && site != "same-origin" &&
                                 find_field(request.headers, "sec-fetch-dest") != "document";
  if (foreign_origin || foreign_embedding) {
    throw Refusal(Status::forbidden,
                  "the request comes from a page of another origin; only the inspector, and "
                  "programs that send no Origin, may use this server");
  }
}

/// Its time does not tell how much of a guess was right.
bool is_same_secret(std::string_view secret, std::string_view guess) {
  std::size_t difference = secret.size() ^ guess.size();
  for (std::size_t at = 0; at < guess.size(); ++at) {
    difference |= static_cast<unsigned char>(secret[at % secret.size()] ^ guess[at]);
  }
  return difference == 0;
}

void check_token(const std::string& token, const Request& request, const Target& target) {
  const std::vector<std::string> words =
      split(find_field(request.headers, "authorization").value_or(""), ' ');
  const std::optional<std::string> given = words.size() == 2 && lower_case(words[0]) == "bearer"
                                               ? words[1]
                                               : find_field(target.query, "token");
  if (!given || !is_same_secret(token, *given)) {
    throw Refusal(Status::unauthorized,
                  fmt::format("the token is {}; send the one that ovcam was started with, as "
                              "'Authorization: Bearer TOKEN' or ?token=TOKEN",
                              given ? "wrong" : "missing"),
                  {{"WWW-Authenticate", "Bearer"}});
  }
}

}  // namespace

void Guard::check(const Request& request, const Target& target) const {
  const std::string host = lower_case(find_field(request.headers, "host").value_or(""));
  check_host(host, request, host_names);
  check_origin(host, request);
  if (!token.empty()) {
    check_token(token, request, target);
  }
}

}  // namespace ovcam::control
