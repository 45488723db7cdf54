#include "runner/control_port.hpp"

#include <algorithm>
#include <cstdlib>

#include "support/error.hpp"
#include "support/log.hpp"

namespace ovcam::runner {
namespace {

std::string token_of(const ControlOptions& options) {
  const char* variable = std::getenv(token_variable);
  std::string token = options.token.value_or(variable != nullptr ? variable : "");
  // An empty flag is most often a shell variable that was never set.
  if ((options.token && token.empty()) ||
      !std::ranges::all_of(token, [](char letter) { return letter > ' ' && letter <= '~'; })) {
    throw InputError(
        "the control token must be printable ASCII with no space, and not empty; "
        "`openssl rand -hex 16` makes a good one");
  }
  return token;
}

}  // namespace

ControlPort::ControlPort(const ControlOptions& options) {
  if (!options.address) {
    if (options.token || !options.host_names.empty() || !options.scene_folders.empty()) {
      throw InputError(
          "--control-token, --control-host and --scene-folder are for the HTTP API; turn it on "
          "with --control 127.0.0.1:8080");
    }
    return;
  }
  options_ = {.guard = {token_of(options), options.host_names},
              .scene_folders = options.scene_folders};
  if (!options.address->is_loopback() && options_.guard.token.empty()) {
    throw InputError(
        fmt::format("--control {} would let other machines steer the camera; set a token with "
                    "--control-token or {}, or use 127.0.0.1:{}",
                    options.address->text(), token_variable, options.address->port));
  }
  listener_ = listen_on(*options.address, "--control");
  address_ = reachable(listener_->address);
  if (reachable(*options.address) == *options.address) {
    options_.guard.host_names.push_back(options.address->host);
  }
}

void ControlPort::serve(std::span<const std::unique_ptr<camera::Camera>> cameras,
                        control::Hints hints) {
  if (listener_) {
    std::vector<camera::Camera*> served;
    for (const auto& camera : cameras) {
      served.push_back(camera.get());
    }
    options_.hints = std::move(hints);
    server_.emplace(std::move(*listener_), api_.emplace(served, options_));
  }
}

void ControlPort::stop() {
  server_.reset();
  api_.reset();
}

std::string ControlPort::announcement() const {
  return address_ ? fmt::format("control on http://{}/\n", address_->text()) : "";
}

std::map<std::string, std::string> ControlPort::environment() const {
  if (!address_) {
    return {};
  }
  return {{control_variable, "http://" + address_->text()}, {token_variable, options_.guard.token}};
}

Address reachable(const Address& address) {
  const bool is_wildcard = address.host == "0.0.0.0" || address.host == "::";
  return {is_wildcard ? "127.0.0.1" : address.host, address.port};
}

}  // namespace ovcam::runner
