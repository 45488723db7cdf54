// A camera's one stream of events, which feeds the log, the trace and the expectations.
#pragma once

#include <array>
#include <concepts>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include <fmt/format.h>

#include "emulator/core/clock.hpp"

namespace ovcam::emulator {

enum class EventKind {
  usb,              // attach, detach, a bus signal, a standard request
  register_access,  // a read or write of a chip's register
  sccb,             // a cycle on the sensor's bus
  frame,            // a frame is sent, skipped or lost
  serial,           // a command or reply of the serial camera
  timeline,         // a scene, light or button entry takes effect
  fault,
  mistake,  // the driver did something that would break on hardware
  notice,   // the driver did something odd but harmless
  wires,    // SIO_C or SIO_D changes. Only a waveform wants so many, so all() leaves them out
};

/// The trace's word for a kind.
[[nodiscard]] std::string_view name_of(EventKind kind);

class EventKinds {
 public:
  constexpr EventKinds() = default;
  constexpr EventKinds(std::initializer_list<EventKind> kinds) {
    for (const EventKind kind : kinds) {
      bits_ |= 1U << static_cast<unsigned>(kind);
    }
  }
  static constexpr EventKinds all() {
    EventKinds kinds;
    kinds.bits_ = ~EventKinds{EventKind::wires}.bits_;
    return kinds;
  }
  [[nodiscard]] constexpr bool contains(EventKind kind) const {
    return (bits_ & EventKinds{kind}.bits_) != 0;
  }

 private:
  unsigned bits_ = 0;
};

struct Detail;
/// A nested object, such as a register's fields.
struct DetailGroup {
  const Detail* first = nullptr;
  std::size_t count = 0;
};
/// A number that logs show in hexadecimal.
struct Hex {
  unsigned value = 0;
};

/// One key of an event. It only views its text, so emitting an event allocates nothing.
struct Detail {
  using Value = std::variant<bool, std::int64_t, Hex, double, std::string_view, DetailGroup>;

  Detail() = default;
  Detail(std::string_view name, Value content) : key(name), value(content) {}
  template <std::integral Number>
    requires(!std::same_as<Number, bool>)
  Detail(std::string_view name, Number number)
      : key(name), value(static_cast<std::int64_t>(number)) {}

  std::string_view key;
  Value value;
};

/// Valid only during the call to a listener.
struct Event {
  Duration time;
  std::string_view camera;
  EventKind kind;
  std::span<const Detail> details;

  /// The detail's value, or a default one if the event has none of that key and type.
  template <class Value>
  [[nodiscard]] Value get(std::string_view key) const {
    for (const Detail& detail : details) {
      if (const auto* value = std::get_if<Value>(&detail.value); value && detail.key == key) {
        return *value;
      }
    }
    return {};
  }
};

/// Something that a driver can do wrong. Each chip has a table of its own.
struct Rule {
  std::string_view name;
  EventKind kind;  // mistake or notice
  /// What breaks the rule, for the manual.
  std::string_view summary;
};

class Events {
 public:
  using Listener = std::function<void(const Event&)>;

  Events(std::string camera, const Clock& clock) : camera_(std::move(camera)), clock_(clock) {}

  void listen(EventKinds kinds, Listener listener);
  /// Lets a source skip the work of describing an event that nobody hears.
  [[nodiscard]] bool wanted(EventKind kind) const;

  void emit(EventKind kind, std::span<const Detail> details) const;
  void emit(EventKind kind, std::initializer_list<Detail> details) const {
    emit(kind, std::span(details.begin(), details.size()));
  }

  /// Emits a mistake or notice whose message says what happened and what to do. The same message
  /// is emitted only once, and a rule only a few times, until forget_reports().
  void report(const Rule& rule, std::string_view message);
  /// The same with a format. Repeating a report allocates nothing.
  template <class First, class... Rest>
  void report(const Rule& rule, fmt::format_string<First, Rest...> format, First&& first,
              Rest&&... rest) {
    std::array<char, 512> text;
    const auto end = fmt::format_to_n(text.data(), text.size(), format, std::forward<First>(first),
                                      std::forward<Rest>(rest)...);
    report(rule, std::string_view(text.data(), end.out));
  }
  void forget_reports() { reported_.clear(); }

  [[nodiscard]] const std::string& camera() const { return camera_; }

 private:
  struct Subscription {
    EventKinds kinds;
    Listener listener;
  };
  struct Report {
    std::string_view rule;
    std::string message;
  };

  std::string camera_;
  const Clock& clock_;
  std::vector<Subscription> subscriptions_;
  std::vector<Report> reported_;
};

}  // namespace ovcam::emulator
