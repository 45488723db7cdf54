#include "camera/trace/event_text.hpp"

#include <iterator>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace ovcam::trace {
namespace {

using emulator::Detail;
using emulator::DetailGroup;
using emulator::Event;
using emulator::EventKind;
using emulator::Hex;
using Json = nlohmann::ordered_json;

std::int64_t milliseconds_of(const Event& event) {
  return std::chrono::duration_cast<std::chrono::milliseconds>(event.time).count();
}

void add_members(std::span<const Detail> details, Json& object);

struct ToJson {
  Json operator()(Hex number) const { return number.value; }
  Json operator()(DetailGroup group) const {
    Json object = Json::object();
    add_members({group.first, group.count}, object);
    return object;
  }
  Json operator()(auto plain) const { return plain; }
};

void add_members(std::span<const Detail> details, Json& object) {
  for (const Detail& detail : details) {
    object[std::string(detail.key)] = std::visit(ToJson(), detail.value);
  }
}

std::string pairs_of(std::span<const Detail> details);

struct ToWords {
  std::string operator()(Hex number) const { return fmt::format("0x{:02x}", number.value); }
  std::string operator()(DetailGroup group) const {
    return fmt::format("({})", pairs_of({group.first, group.count}));
  }
  std::string operator()(auto plain) const { return fmt::format("{}", plain); }
};

std::string pairs_of(std::span<const Detail> details) {
  std::string text;
  for (const Detail& detail : details) {
    fmt::format_to(std::back_inserter(text), "{}{}={}", text.empty() ? "" : " ", detail.key,
                   std::visit(ToWords(), detail.value));
  }
  return text;
}

std::string summary_of(const Event& event) {
  const auto text = [&event](std::string_view key) { return event.get<std::string_view>(key); };
  switch (event.kind) {
    case EventKind::mistake:
    case EventKind::notice:
      return fmt::format("{}: {}", text("rule"), text("message"));
    case EventKind::register_access:
      return fmt::format("{} {} 0x{:02x} {} = 0x{:02x} {}", text("access"), text("chip"),
                         event.get<Hex>("address").value, text("name"),
                         event.get<Hex>("value").value,
                         ToWords()(event.get<DetailGroup>("fields")));
    default:
      return pairs_of(event.details);
  }
}

}  // namespace

void append_json(const Event& event, std::string& out) {
  Json object = {
      {"time_ms", milliseconds_of(event)}, {"camera", event.camera}, {"kind", name_of(event.kind)}};
  add_members(event.details, object);
  out += object.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string describe(const Event& event) {
  return fmt::format("{} at {} ms: {} {}", event.camera, milliseconds_of(event),
                     name_of(event.kind), summary_of(event));
}

}  // namespace ovcam::trace
