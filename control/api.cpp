#include "control/api.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <deque>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "control/camera_json.hpp"
#include "control/listing.hpp"
#include "control/live_entries.hpp"
#include "control/page.hpp"
#include "control/png_cache.hpp"
#include "scenario/reader/reader.hpp"
#include "support/log.hpp"

namespace ovcam::control {
namespace {

struct ServedCamera {
  ServedCamera(camera::Camera& played, const Api::Options& options)
      : camera(played),
        entries(played, options.scene_folders),
        hints(options.hints ? options.hints(played.name()) : std::vector<Hint>()) {}

  [[nodiscard]] Json state() const {
    Json json = state_json(camera);
    json["hints"] = Json::array();
    for (const Hint& hint : hints) {
      json["hints"].push_back({{"purpose", hint.purpose}, {"command", hint.command}});
    }
    return json;
  }

  camera::Camera& camera;
  LiveEntries entries;
  std::vector<Hint> hints;
};

/// A request that has found its route.
struct Call {
  const Request& request;
  const Fields& query;
  /// What stands in the place of the path's {braces}.
  std::string argument;
};

std::optional<std::string> match(std::string_view path, const std::vector<std::string>& segments) {
  const std::vector<std::string> pattern = split(path, '/');
  std::string argument;
  const bool fits = std::ranges::equal(pattern, segments, [&](auto& wanted, auto& given) {
    argument = wanted.starts_with('{') ? given : argument;
    return wanted.starts_with('{') || wanted == given;
  });
  return fits ? std::optional(argument) : std::nullopt;
}

/// The row that `name_of` calls `name`, or else a Refusal that lists the names.
template <class Rows, class NameOf>
auto& pick(Rows&& rows, NameOf name_of, std::string_view name, std::string_view what,
           Status status) {
  std::vector<std::string_view> names;
  for (auto& row : rows) {
    if (names.emplace_back(std::invoke(name_of, row)) == name) {
      return row;
    }
  }
  throw Refusal(status, fmt::format("there is no {} '{}'; choose from {}", what, name,
                                    fmt::join(names, ", ")));
}

emulator::EventKind kind_named(std::string_view name) {
  std::vector<emulator::EventKind> kinds;
  for (int kind = 0; kind <= static_cast<int>(emulator::EventKind::notice); ++kind) {
    kinds.push_back(static_cast<emulator::EventKind>(kind));
  }
  return pick(kinds, emulator::name_of, name, "kind of event", Status::bad_request);
}

Response problems_response(const scenario::ScenarioError& error) {
  Json problems = Json::array();
  for (const scenario::Problem& problem : error.problems()) {
    problems.push_back(
        {{"line", problem.line}, {"column", problem.column}, {"message", problem.message}});
  }
  return json_response({{"error", error.what()}, {"problems", problems}}, Status::bad_request);
}

}  // namespace

class Api::Routes {
 public:
  Routes(const std::vector<camera::Camera*>& cameras, Options options)
      : guard_(std::move(options.guard)), log_(std::make_shared<EventLog>(cameras.size())) {
    for (camera::Camera* camera : cameras) {
      cameras_.emplace_back(*camera, options);
      camera->keep_frames();
      camera->listen(emulator::EventKinds::all(),
                     [log = log_](const emulator::Event& event) { log->add(event); });
    }
  }

  Response serve(const Request& request) {
    const Target target(request.target);
    try {
      guard_.check(request, target);
    } catch (const Refusal& refusal) {
      if (refusal.status() != Status::unauthorized || !target.segments.empty()) {
        throw;
      }
      // The page is the same for everyone, and asks for the token.
      Response page = inspector_page();
      page.status = refusal.status();
      page.headers.merge(refusal.response().headers);
      return page;
    }
    for (const Route& route : table()) {
      if (std::optional<std::string> argument = match(route.path, target.segments)) {
        check_use(route, request, target);
        return (this->*route.serve)({request, target.query, std::move(*argument)});
      }
    }
    throw Refusal(Status::not_found, "there is no such route; GET /api/v1 lists them");
  }

  EventLog& log() { return *log_; }

 private:
  struct Route {
    std::string_view method;
    std::string_view path;
    Response (Routes::*serve)(const Call&);
    std::vector<std::string_view> parameters;
  };

  static const std::vector<Route>& table() {
    static const std::vector<Route> routes = {
        {"GET", "/", &Routes::page},
        {"GET", "/api/v1", &Routes::about},
        {"GET", "/api/v1/openapi.yaml", &Routes::openapi},
        {"GET", "/api/v1/list/{topic}", &Routes::list},
        {"GET", "/api/v1/events", &Routes::events, {"after", "camera", "kind", "strikes"}},
        {"GET", "/api/v1/cameras", &Routes::all_states},
        {"GET", "/api/v1/cameras/{busid}", &Routes::state},
        {"GET", "/api/v1/cameras/{busid}/registers", &Routes::registers},
        {"GET", "/api/v1/cameras/{busid}/frame.png", &Routes::frame},
        {"GET", "/api/v1/cameras/{busid}/scene.png", &Routes::scene},
        {"GET", "/api/v1/cameras/{busid}/lit-scene.png", &Routes::lit_scene},
        {"GET", "/api/v1/cameras/{busid}/scenario", &Routes::replay},
        {"POST", "/api/v1/cameras/{busid}/events", &Routes::post},
    };
    return routes;
  }

  static void check_use(const Route& route, const Request& request, const Target& target) {
    if ((request.method == "HEAD" ? "GET" : request.method) != route.method) {
      throw Refusal(Status::method_not_allowed,
                    fmt::format("{} takes {}, not {}", route.path, route.method, request.method),
                    {{"Allow", route.method == "GET" ? "GET, HEAD" : std::string(route.method)}});
    }
    // A route with no parameters ignores the query, which clients use to get past caches.
    for (const auto& [name, value] : target.query) {
      if (name != "token" && !route.parameters.empty()) {
        pick(route.parameters, std::identity(), name, "parameter", Status::bad_request);
      }
    }
  }

  ServedCamera& served(std::string_view name) {
    const auto name_of = [](const ServedCamera& one) -> auto& { return one.camera.name(); };
    return pick(cameras_, name_of, name, "camera", Status::not_found);
  }

  Response page(const Call& /*call*/) { return inspector_page(); }
  Response openapi(const Call& /*call*/) { return openapi_file(); }

  Response about(const Call& /*call*/) {
    Json routes = Json::array();
    for (const Route& route : table()) {
      routes.push_back(fmt::format("{} {}", route.method, route.path));
    }
    return json_response({{"run", run_},
                          {"scenario", cameras_.front().camera.scenario().title()},
                          {"routes", routes}});
  }

  Response list(const Call& call) {
    return json_response(
        pick(listing::topics(), &listing::Topic::name, call.argument, "list", Status::not_found)
            .entries());
  }

  Response events(const Call& call) {
    EventLog::Cursor cursor{.after = first_cursor(call)};
    for (const std::string& name : split(find_field(call.query, "camera").value_or(""), ',')) {
      cursor.cameras.push_back(served(name).camera.name());
    }
    for (const std::string& name : split(find_field(call.query, "kind").value_or(""), ',')) {
      cursor.kinds.push_back(kind_named(name));
    }
    constexpr std::array<std::string_view, 2> strikes = {"all", "latest"};
    cursor.folds_strikes =
        pick(strikes, std::identity(), find_field(call.query, "strikes").value_or("all"),
             "choice of strikes", Status::bad_request) == "latest";
    return {.content_type = "text/event-stream", .events = std::move(cursor)};
  }

  [[nodiscard]] std::uint64_t first_cursor(const Call& call) const {
    const std::string text = find_field(call.request.headers, "last-event-id")
                                 .value_or(find_field(call.query, "after").value_or("0"));
    if (text == "now") {
      return log_->last_id();
    }
    std::uint64_t id = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), id);
    if (error != std::errc() || end != text.data() + text.size()) {
      throw Refusal(Status::bad_request,
                    fmt::format("'{}' is no event's ID; give a number, or 'now'", text));
    }
    // An ID that is yet to come was one of an earlier run.
    return id <= log_->last_id() ? id : 0;
  }

  Response all_states(const Call& /*call*/) {
    Json states = Json::array();
    for (const ServedCamera& one : cameras_) {
      states.push_back(one.state());
    }
    return json_response(states);
  }

  Response state(const Call& call) { return json_response(served(call.argument).state()); }

  Response registers(const Call& call) {
    return json_response(registers_json(served(call.argument).camera));
  }

  Response frame(const Call& call) { return pngs_.frame_png(served(call.argument).camera); }

  Response scene(const Call& call) {
    return pngs_.scene_png(served(call.argument).camera, Lighting::as_drawn);
  }

  Response lit_scene(const Call& call) {
    return pngs_.scene_png(served(call.argument).camera, Lighting::lit);
  }

  Response replay(const Call& call) {
    const ServedCamera& one = served(call.argument);
    return {
        .content_type = "application/json",
        .body = write_scenario(one.entries.replay(), scenario::Paths::absolute),
        .headers = {{"Content-Disposition",
                     fmt::format("attachment; filename=\"replay-{}.json\"", one.camera.name())}}};
  }

  Response post(const Call& call) {
    served(call.argument).entries.post(call.request.body);
    return state(call);
  }

  Guard guard_;
  std::string run_ = random_word();
  /// The cameras' listeners share it, since they cannot be taken off again.
  std::shared_ptr<EventLog> log_;
  std::deque<ServedCamera> cameras_;
  PngCache pngs_;
};

Api::Api(const std::vector<camera::Camera*>& cameras, Options options)
    : routes_(std::make_unique<Routes>(cameras, std::move(options))) {}

Api::~Api() = default;

Response Api::handle(const Request& request) {
  try {
    return routes_->serve(request);
  } catch (const Refusal& refusal) {
    return refusal.response();
  } catch (const scenario::ScenarioError& error) {
    return problems_response(error);
  } catch (const InputError& error) {
    return Refusal(Status::bad_request, error.what()).response();
  } catch (const std::exception& error) {
    log::error("an HTTP request failed: {}", error.what());
    return Refusal(Status::internal_error, error.what()).response();
  }
}

EventLog& Api::events() {
  return routes_->log();
}

}  // namespace ovcam::control
