// `--control`: the HTTP API and the inspector, for any subcommand that has cameras.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "control/api.hpp"
#include "control/server.hpp"
#include "protocol/socket.hpp"

namespace ovcam::runner {

inline constexpr const char* control_variable = "OVCAM_CONTROL";
inline constexpr const char* token_variable = "OVCAM_CONTROL_TOKEN";

struct ControlOptions {
  /// Off without one.
  std::optional<Address> address;
  std::optional<std::string> token;
  std::vector<std::string> host_names;
  std::vector<std::filesystem::path> scene_folders;
};

/// Without --control, it does nothing.
class ControlPort {
 public:
  /// Takes the port, so that a clash shows before any file is emptied. Throws InputError.
  explicit ControlPort(const ControlOptions& options);

  /// Call it before a host can come, so that it misses no event. The cameras outlive it or stop().
  void serve(std::span<const std::unique_ptr<camera::Camera>> cameras, control::Hints hints);
  void stop();

  /// Where this machine reaches it.
  [[nodiscard]] const std::optional<Address>& address() const { return address_; }
  /// "control on http://127.0.0.1:PORT/" and a line feed, for standard output.
  [[nodiscard]] std::string announcement() const;
  /// OVCAM_CONTROL and OVCAM_CONTROL_TOKEN, for a command.
  [[nodiscard]] std::map<std::string, std::string> environment() const;

 private:
  control::Api::Options options_;
  std::optional<ListeningSocket> listener_;
  std::optional<Address> address_;
  std::optional<control::Api> api_;
  std::optional<control::Server> server_;
};

/// An address at which this machine can reach a server that listens on `address`.
[[nodiscard]] Address reachable(const Address& address);

}  // namespace ovcam::runner
