// One camera that plays its own copy of a scenario. Any thread may call any function.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "camera/fault_report.hpp"
#include "camera/frame_collector.hpp"
#include "emulator/board/board.hpp"
#include "emulator/board/bridge.hpp"
#include "protocol/serial/device.hpp"
#include "protocol/usb/device.hpp"
#include "scenario/scenario.hpp"
#include "scenes/sequence.hpp"

namespace ovcam::camera {

using emulator::Duration;

struct CameraStatus {
  bool attached = false;
  bool plugged_in = true;
  Duration time{0};
  emulator::BridgeStatus bridge;
  scenario::Tally tally;
  std::vector<FaultReport> active_faults;
  /// Only after keep_frames().
  Reception reception;
  /// Why a scene's file could not be played to its end.
  std::optional<std::string> scene_failure;
};

class Camera {
 public:
  /// Camera `index`, from 0, whose name is the bus ID "1-N" and whose seed is the scenario's plus
  /// `index`. Throws InputError if the first scene cannot be made.
  Camera(std::shared_ptr<const scenario::Scenario> scenario, int index);
  ~Camera();

  [[nodiscard]] const std::string& name() const;
  [[nodiscard]] std::uint64_t seed() const;
  /// Without the chips and entries of other cameras.
  [[nodiscard]] const scenario::Scenario& scenario() const;

  /// The camera as a transport sees it, with its faults. Each throws InputError for a camera with
  /// the other kind of bridge.
  [[nodiscard]] usb::Device& usb();
  [[nodiscard]] serial::Device& serial();

  /// Adds a live entry. Without a trigger, or with one that has passed, it is in force on return.
  /// Throws InputError if it does not fit this camera.
  void apply(std::optional<scenario::Trigger> at, scenario::Action action);
  /// The scenario of this camera alone, with the live entries where they took effect.
  [[nodiscard]] scenario::Scenario replay() const;

  // There are two ways to observe a camera: its events, and its present state.

  /// `listener` runs with the camera locked. It must be brief, and not call the camera.
  void listen(emulator::EventKinds kinds, emulator::Events::Listener listener);
  /// Calls `look` under the same terms.
  void inspect(const std::function<void(emulator::Board&, emulator::Bridge&)>& look);
  /// From now on it keeps the last whole frame that has reached a host, which costs a copy of each.
  void keep_frames();
  [[nodiscard]] std::optional<EncodedFrame> last_frame() const;
  /// The scenes that the lens still sees, the latest last.
  [[nodiscard]] std::vector<scenes::Cut> cuts() const;
  [[nodiscard]] CameraStatus status() const;
  /// Every fault entry, in the order of the timeline.
  [[nodiscard]] std::vector<FaultReport> faults() const;
  /// The first few of the driver's mistakes, as "rule: message".
  [[nodiscard]] std::vector<std::string> mistakes() const;
  /// The first few ways in which wall time has had a part in the run, so that it may not repeat.
  [[nodiscard]] std::vector<std::string> wall_time_causes() const;

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace ovcam::camera
