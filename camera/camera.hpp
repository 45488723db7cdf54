// One camera that plays its own copy of a scenario. Any thread may call any function.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "emulator/board/board.hpp"
#include "emulator/board/bridge.hpp"
#include "protocol/serial/device.hpp"
#include "protocol/serial/sent_picture.hpp"
#include "protocol/usb/device.hpp"
#include "scenario/scenario.hpp"

namespace ovcam::camera {

using emulator::Duration;

/// A fault entry of the timeline, and what has come of it.
struct FaultReport {
  const faults::FaultType* type = nullptr;
  /// 0 for a live entry.
  int line = 0;
  bool started = false;
  bool active = false;
  /// In the fault's unit.
  std::int64_t strikes = 0;
};

struct CameraStatus {
  bool attached = false;
  bool plugged_in = true;
  Duration time{0};
  emulator::BridgeStatus bridge;
  scenario::Tally tally;
  std::vector<FaultReport> active_faults;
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

  /// Calls `look` with the camera locked. It must be brief, and not call the camera. This is also
  /// the way to listen to the board's events; those listeners run under the same lock.
  void inspect(const std::function<void(emulator::Board&, emulator::Bridge&)>& look);
  /// `listener` gets each isochronous packet as the host does, with the camera locked.
  void watch_packets(std::function<void(usb::Status, ByteView)> listener);
  /// Likewise each picture that a serial camera has sent whole; host::decode_picture() reads it.
  /// Each kind of camera calls only its own kind of listener.
  void watch_pictures(std::function<void(const serial::SentPicture&)> listener);

  [[nodiscard]] CameraStatus status() const;
  /// Every fault entry, in the order of the timeline.
  [[nodiscard]] std::vector<FaultReport> faults() const;
  /// The first few of the driver's mistakes, as "rule: message".
  [[nodiscard]] std::vector<std::string> mistakes() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace ovcam::camera
