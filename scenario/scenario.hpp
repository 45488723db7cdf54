// A scenario file as plain data. The default is the plain camera, looking at the test card.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <variant>
#include <vector>

#include "emulator/core/clock.hpp"
#include "emulator/sensor/view.hpp"
#include "faults/catalogue.hpp"
#include "protocol/usb/vocabulary.hpp"
#include "scenario/expectations.hpp"
#include "scenario/routines.hpp"
#include "scenes/spec.hpp"

namespace ovcam::scenario {

using emulator::Duration;

inline constexpr int format_version = 1;
inline constexpr int max_cameras = 120;
inline constexpr std::chrono::seconds max_latency_timer{2};

/// `camera: {bridge: ov511+, sensor: ov7610, custom_id: 4, optics: ideal}`
struct CameraSpec {
  /// A name from emulator/board/bridges.hpp.
  std::string bridge{emulator::bridges().front().name};
  /// A name from emulator/sensor/models.hpp.
  std::string sensor = "ov7610";
  /// Only the OV511 and OV511+ have one.
  std::uint8_t custom_id = 4;
  emulator::sensor::Optics optics = emulator::sensor::Optics::ideal;
  /// Only a serial bridge has one. Empty is its default.
  std::string dialect;
  /// 0 or 1, in place of the dialect's.
  std::optional<int> first_package_id;
  /// Of the host's serial adapter.
  std::optional<Duration> latency_timer;
  emulator::uvc::Options webcam;

  // These two throw InputError for a name that is unknown.
  [[nodiscard]] const emulator::BridgeModel& bridge_model() const;
  [[nodiscard]] const emulator::sensor::Model& sensor_model() const;
  /// Keeps the sensor if that bridge can have it, and else takes its default.
  void set_bridge(const emulator::BridgeModel& model);
  [[nodiscard]] emulator::LinkKind link() const { return bridge_model().link; }
  [[nodiscard]] emulator::BridgeOptions bridge_options() const {
    return {custom_id, dialect, first_package_id, webcam};
  }
};

// The values of `at`. Frames and requests are counted over all imports.

/// `at: 2s`: once 2000 packets have been served. Time 0 is the first import.
struct AtTime {
  Duration time{0};
};
/// `at: {frame: 30}`: as that frame, from 0, starts to be sent.
struct AtFrame {
  std::int64_t frame = 0;
};
/// `at: {after_frame: 30}`: once that frame's last packet has been sent.
struct AfterFrame {
  std::int64_t frame = 0;
};
/// `at: {write: 0x55}` or `{write: sensor.0x12}`: after the first such write.
struct AtWrite {
  faults::RegisterRef target;
};
/// `at: attach`: at the first import, before its first request.
struct AtAttach {};
/// `at: {requests: 12}`: once that many control requests, at least 1, have been served.
struct AtRequests {
  std::int64_t requests = 1;
};
using Trigger = std::variant<AtTime, AtFrame, AtWrite, AtAttach, AtRequests, AfterFrame>;

// What an entry does. It has exactly one of the keys `scene`, `light`, `button`, `fault`, `clear`.

/// `scene: zone-plate`, with `fade: 500ms` beside it for a fade in place of a cut.
struct SceneChange {
  std::shared_ptr<const scenes::Spec> scene;
  Duration fade{0};
};

/// `light: 0.25`, or `light: {level: 0.25, temperature: 2700, flicker: 50}`.
/// What it leaves out stays as it was.
struct LightChange {
  static constexpr double max_level = 16;
  static constexpr int min_temperature = 1500;
  static constexpr int max_temperature = 15000;

  std::optional<double> level;
  std::optional<int> temperature;
  /// 0, 50 or 60.
  std::optional<int> flicker;
};

/// `button: press` or `button: release`. A press with `for: 100ms` releases by itself.
struct ButtonChange {
  bool pressed = true;
  std::optional<Duration> duration;
};

/// `clear: sccb-nack` ends every active fault of that name, and `clear: all` every fault.
struct Clear {
  /// Null for all.
  const faults::FaultType* type = nullptr;
};

using Action = std::variant<SceneChange, LightChange, ButtonChange, faults::FaultSpec, Clear>;

struct Entry {
  Trigger at;
  Action action;
  /// In the scenario's file, from 1. 0 for a live entry.
  int line = 0;
  /// `camera: 1-2`: the index, from 0, of the only camera that plays it.
  std::optional<int> camera;
};

struct Scenario {
  /// Where it was read from, for messages. Empty if it has no file.
  std::filesystem::path file;
  std::string name;
  std::uint64_t seed = 0;
  /// From 1 to max_cameras.
  int cameras = 1;
  /// What every camera is, unless `camera_list` says.
  CameraSpec camera;
  /// Empty, or one for each camera. They have one kind of link, and the first equals `camera`.
  std::vector<CameraSpec> camera_list;
  scenes::Spec scene;
  /// In any order. Entries that come due together take effect in this order.
  std::vector<Entry> timeline;
  /// Only the exercise of `ovcam vm` runs them.
  std::set<Routine> routines;
  /// `exercise: brief`: it takes fewer frames, and waits less for one.
  bool is_exercise_brief = false;
  Expectations expect;
  /// `timeout: 30s`: the wall time that `run` and `vm` give the command. --timeout overrides it.
  std::optional<Duration> timeout;

  /// Whether its cameras differ in what they are or what they play.
  [[nodiscard]] bool tells_cameras_apart() const;
  /// With only the chips and the entries of that camera, from 0.
  [[nodiscard]] Scenario for_camera(int index) const;
  /// The bridges of its cameras, each once.
  [[nodiscard]] std::vector<const emulator::BridgeModel*> bridges() const;

  /// The name, or else the file's.
  [[nodiscard]] std::string title() const {
    if (!name.empty()) {
      return name;
    }
    return file.empty() ? "default camera" : file.stem().string();
  }
};

}  // namespace ovcam::scenario
