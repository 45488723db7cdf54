// Decides who may use the API: not the pages of other sites, and nobody without the token.
#pragma once

#include <string>
#include <vector>

#include "control/message.hpp"

namespace ovcam::control {

struct Guard {
  /// Empty if none is needed.
  std::string token;
  /// What `Host` may say, beside loopback and the address that the client connected to.
  std::vector<std::string> host_names;

  /// Throws a Refusal.
  void check(const Request& request, const Target& target) const;
};

}  // namespace ovcam::control
