// Requests to the HTTP API of a streaming camera. None may fail inside, pass a guard, or leave a
// run that cannot be replayed.
#include <sstream>

#include "control/api.hpp"
#include "fuzz/harness/camera.hpp"
#include "fuzz/harness/target.hpp"
#include "scenario/reader/reader.hpp"
#include "support/text.hpp"

namespace ovcam::fuzz {
namespace {

/// A line of "METHOD TARGET BODY", then a "name:value" after each tab.
control::Request request_of(const std::string& line) {
  control::Request request{.headers = {{"host", "localhost"}, {"authorization", "Bearer key"}}};
  std::istringstream parts(line);
  std::getline(parts, request.method, ' ');
  std::getline(parts, request.target, ' ');
  std::getline(parts, request.body, '\t');
  for (std::string name; std::getline(parts, name, ':');) {
    std::getline(parts, request.headers[name], '\t');
  }
  return request;
}

void check_exchange(const control::Request& request, const control::Response& response) {
  using control::Status;
  require(response.status != Status::internal_error, "no request fails inside");
  require(response.events || !response.body.empty(), "every response has a body");
  for (const auto& [name, value] : response.headers) {
    require(value.find_first_of("\r\n") == std::string::npos, "a header is one line");
  }
  if (response.status == Status::ok) {
    require(request.headers.at("authorization").find("key") != std::string::npos ||
                request.target.find('?') != std::string::npos,
            "the token is required");
    const std::optional<std::string> origin = control::find_field(request.headers, "origin");
    require(
        !origin || lower_case(*origin).ends_with(lower_case("://" + request.headers.at("host"))),
        "a foreign origin is refused");
  }
}

void fuzz_http(ByteView bytes) {
  DrivenCamera camera(scenario::Scenario{.scene = {.pattern = "solid"}});
  control::Api api({&camera.played()}, {.guard = {.token = "key"}});
  bool started = false;
  std::istringstream lines(text_of(bytes));
  std::string line;
  for (int count = 0; count < 16 && std::getline(lines, line); ++count) {
    // An empty line lets the host have a turn.
    if (line.empty()) {
      if (!std::exchange(started, true)) {
        camera.start();
      }
      camera.transfer(64);
      continue;
    }
    const control::Request request = request_of(line);
    control::Response response = api.handle(request);
    check_exchange(request, response);
    if (response.events) {
      const std::string text = api.events().read(*response.events);
      require(text.empty() || text.ends_with("}\n\n"), "events are whole");
    }
  }
  std::ignore = scenario::read_scenario_text(
      api.handle(request_of("GET /api/v1/cameras/1-1/scenario")).body, {});
}

const Target http_target("http", fuzz_http);

}  // namespace
}  // namespace ovcam::fuzz
