#include "cli/control_options.hpp"

#include <algorithm>
#include <cstdlib>

#include "support/error.hpp"
#include "support/log.hpp"

namespace ovcam::cli {
namespace {

constexpr const char* token_variable = "OVCAM_CONTROL_TOKEN";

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

std::vector<Argument> ControlOptions::arguments_after(std::vector<Argument> others) {
  others.insert(
      others.end(),
      {{"--control", "ADDR:PORT", "Serve the HTTP API and the inspector; port 0 picks a free one",
        [this](const std::string& text) { address = Address::parse(text); }},
       {"--control-token", "TOKEN",
        fmt::format("Require this token of HTTP clients; needed off loopback. Default: ${}",
                    token_variable),
        store(token)},
       {.name = "--control-host",
        .value_name = "NAME",
        .help = "Another name by which HTTP clients know this machine",
        .take = append_to(host_names),
        .repeats = true},
       {.name = "--scene-folder",
        .value_name = "DIR",
        .help = "Let the HTTP API show files from here, as from the scenario's folder",
        .take =
            [this](const std::string& folder) {
              if (std::error_code ignored; !std::filesystem::is_directory(folder, ignored)) {
                throw InputError(fmt::format("there is no folder '{}'; check the path", folder));
              }
              scene_folders.emplace_back(folder);
            },
        .repeats = true}});
  return others;
}

Control::Control(const ControlOptions& options) {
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
  url_ = "http://" + reachable(listener_->address).text();
  if (reachable(*options.address) == *options.address) {
    options_.guard.host_names.push_back(options.address->host);
  }
}

void Control::serve(std::span<const std::unique_ptr<scenario::Player>> players,
                    control::Hints hints) {
  if (listener_) {
    std::vector<scenario::Player*> cameras;
    for (const auto& player : players) {
      cameras.push_back(player.get());
    }
    options_.hints = std::move(hints);
    server_.emplace(std::move(*listener_), api_.emplace(cameras, options_));
  }
}

void Control::stop() {
  server_.reset();
  api_.reset();
}

std::string Control::announcement() const {
  return url_.empty() ? "" : fmt::format("control on {}/\n", url_);
}

std::map<std::string, std::string> Control::environment() const {
  if (url_.empty()) {
    return {};
  }
  return {{"OVCAM_CONTROL", url_}, {token_variable, options_.guard.token}};
}

Address reachable(const Address& address) {
  const bool is_wildcard = address.host == "0.0.0.0" || address.host == "::";
  return {is_wildcard ? "127.0.0.1" : address.host, address.port};
}

}  // namespace ovcam::cli
