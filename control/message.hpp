// HTTP requests and responses as plain data, so that only server.cpp knows Beast.
#pragma once

#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "control/event_log.hpp"

namespace ovcam::control {

using Json = nlohmann::ordered_json;
using Fields = std::map<std::string, std::string, std::less<>>;

enum class Status {
  ok = 200,
  bad_request = 400,
  unauthorized = 401,
  forbidden = 403,
  not_found = 404,
  method_not_allowed = 405,
  conflict = 409,
  content_too_large = 413,
  header_too_large = 431,
  internal_error = 500,
  unavailable = 503,
};

struct Request {
  std::string method = "GET";
  /// The path and the query, as sent.
  std::string target;
  /// By lower-case name. The values of a repeated header are joined with commas.
  Fields headers;
  std::string body;
  /// The address of this machine that the client connected to.
  std::string local_host = "127.0.0.1";
};

struct Response {
  Status status = Status::ok;
  std::string content_type;
  std::string body;
  Fields headers;
  /// If set, the body goes on for ever with what this reads from the event log.
  std::optional<EventLog::Cursor> events;
};

/// Ends a request. The message names the cause and the way out.
class Refusal : public std::runtime_error {
 public:
  Refusal(Status status, const std::string& message, Fields headers = {})
      : std::runtime_error(message), status_(status), headers_(std::move(headers)) {}

  [[nodiscard]] Status status() const { return status_; }
  [[nodiscard]] Response response() const;

 private:
  Status status_;
  Fields headers_;
};

/// A request's target, with its percent signs decoded.
struct Target {
  /// Throws a Refusal if it is malformed.
  explicit Target(std::string_view text);

  /// Without the empty ones, so that a doubled or final slash does not matter.
  std::vector<std::string> segments;
  Fields query;
};

[[nodiscard]] Response json_response(const Json& json, Status status = Status::ok);

[[nodiscard]] std::optional<std::string> find_field(const Fields& fields, std::string_view name);
/// The parts between separators that are not empty.
[[nodiscard]] std::vector<std::string> split(std::string_view text, char separator);

}  // namespace ovcam::control
