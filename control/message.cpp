#include "control/message.hpp"

#include <algorithm>
#include <charconv>

#include <nlohmann/json.hpp>

namespace ovcam::control {
namespace {

/// A plus stays a plus, so that `curl` can send a token or "ov511+" as it is.
std::string percent_decoded(std::string_view text) {
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    auto byte = static_cast<unsigned char>(text[at]);
    if (byte == '%') {
      const char* digits = text.data() + at + 1;
      if (text.size() - at < 3 || std::from_chars(digits, digits + 2, byte, 16).ptr != digits + 2) {
        throw Refusal(Status::bad_request,
                      "the URL has a % without two hexadecimal digits; write % itself as %25");
      }
      at += 2;
    }
    plain += static_cast<char>(byte);
  }
  return plain;
}

}  // namespace

Response Refusal::response() const {
  Response response = json_response({{"error", what()}}, status_);
  response.headers = headers_;
  return response;
}

Target::Target(std::string_view text) {
  if (!text.starts_with('/')) {
    throw Refusal(Status::bad_request, "the path must start with /; this server is no proxy");
  }
  const std::size_t mark = std::min(text.find('?'), text.size());
  for (const std::string& segment : split(text.substr(0, mark), '/')) {
    segments.push_back(percent_decoded(segment));
  }
  for (const std::string& pair : split(text.substr(std::min(mark + 1, text.size())), '&')) {
    const std::size_t equals = std::min(pair.find('='), pair.size());
    std::string& value = query[percent_decoded(pair.substr(0, equals))];
    value += value.empty() ? "" : ",";
    value += percent_decoded(pair.substr(std::min(equals + 1, pair.size())));
  }
}

Response json_response(const Json& json, Status status) {
  return {.status = status,
          .content_type = "application/json",
          .body = json.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n'};
}

std::optional<std::string> find_field(const Fields& fields, std::string_view name) {
  const auto found = fields.find(name);
  return found == fields.end() ? std::nullopt : std::optional(found->second);
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts;
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    if (end > start) {
      parts.emplace_back(text.substr(start, end - start));
    }
    start = end + 1;
  }
  return parts;
}

}  // namespace ovcam::control
