#include "camera/camera.hpp"

#include <mutex>
#include <utility>

#include <fmt/core.h>

#include "camera/serial_face.hpp"
#include "camera/stage.hpp"
#include "camera/usb_face.hpp"
#include "emulator/ov511/chip.hpp"
#include "support/error.hpp"

namespace ovcam::camera {
namespace {

const emulator::sensor::Model& sensor_of(const scenario::CameraSpec& camera) {
  const auto* model = emulator::sensor::find_model(camera.sensor);
  if (model == nullptr) {
    throw InputError(
        fmt::format("there is no sensor '{}'; see `ovcam list cameras`", camera.sensor));
  }
  return *model;
}

const emulator::ov511::Model& usb_bridge_of(const scenario::CameraSpec& camera) {
  const auto* model = emulator::ov511::find_model(camera.bridge);
  if (model == nullptr) {
    throw InputError(
        fmt::format("there is no USB bridge '{}'; see `ovcam list cameras`", camera.bridge));
  }
  return *model;
}

std::unique_ptr<emulator::Bridge> make_bridge(emulator::Board& board,
                                              const scenario::CameraSpec& camera) {
  if (!camera.is_serial()) {
    return std::make_unique<emulator::ov511::Chip>(board, usb_bridge_of(camera), camera.custom_id);
  }
  const auto* dialect = emulator::ov528::find_dialect(camera.dialect);
  if (dialect == nullptr) {
    throw InputError(
        fmt::format("there is no dialect '{}'; see `ovcam list cameras`", camera.dialect));
  }
  return std::make_unique<emulator::ov528::Module>(board, *dialect, camera.first_package_id);
}

void check_fault(const faults::FaultSpec& spec, const scenario::CameraSpec& camera) {
  if (!spec.type->applies_to(camera.bridge)) {
    throw InputError(fmt::format("the fault {} does not apply to the {}; see `ovcam list faults`",
                                 spec.type->name, camera.bridge));
  }
  if (const std::string problem = spec.problem(); !problem.empty()) {
    throw InputError(fmt::format("{}: {}", spec.type->name, problem));
  }
}

}  // namespace

struct Camera::Parts {
  Parts(std::shared_ptr<const scenario::Scenario> script, int index)
      : scenario(std::move(script)),
        seed(scenario->seed + index),
        board(fmt::format("1-{}", index + 1), sensor_of(scenario->camera),
              {.optics = scenario->camera.optics, .seed = seed}),
        bridge(make_bridge(board, scenario->camera)),
        stage(*scenario, seed, board, *bridge) {
    if (scenario->camera.is_serial()) {
      serial_face.emplace(dynamic_cast<emulator::ov528::Module&>(*bridge), board.events, stage,
                          mutex);
    } else {
      usb_face.emplace(dynamic_cast<emulator::ov511::Chip&>(*bridge), stage, mutex);
    }
    board.events.listen({emulator::EventKind::mistake}, [this](const emulator::Event& event) {
      constexpr std::int64_t most_kept = 10;
      if (++mistake_count <= most_kept) {
        mistakes.push_back(fmt::format("{}: {}", event.get<std::string_view>("rule"),
                                       event.get<std::string_view>("message")));
      }
    });
  }

  /// Locks the camera, as it is at this moment of wall time.
  std::unique_lock<std::mutex> lock() {
    std::unique_lock held(mutex);
    if (serial_face) {
      serial_face->catch_up(serial::WallClock::now());
    }
    stage.catch_up();
    return held;
  }

  std::shared_ptr<const scenario::Scenario> scenario;
  std::uint64_t seed;
  std::mutex mutex;
  emulator::Board board;
  std::unique_ptr<emulator::Bridge> bridge;
  Stage stage;
  // It has one of these.
  std::optional<UsbFace> usb_face;
  std::optional<SerialFace> serial_face;
  std::int64_t mistake_count = 0;
  std::vector<std::string> mistakes;
};

Camera::Camera(std::shared_ptr<const scenario::Scenario> scenario, int index)
    : parts_(std::make_unique<Parts>(std::move(scenario), index)) {}

Camera::~Camera() = default;

const std::string& Camera::name() const {
  return parts_->board.events.camera();
}

std::uint64_t Camera::seed() const {
  return parts_->seed;
}

const scenario::Scenario& Camera::scenario() const {
  return *parts_->scenario;
}

usb::Device& Camera::usb() {
  if (!parts_->usb_face) {
    throw InputError(fmt::format("the {} is a serial camera, with no USB; use `ovcam serial`",
                                 scenario().camera.bridge));
  }
  return *parts_->usb_face;
}

serial::Device& Camera::serial() {
  if (!parts_->serial_face) {
    throw InputError(fmt::format("the {} is a USB camera, with no serial port; use `ovcam serve`",
                                 scenario().camera.bridge));
  }
  return *parts_->serial_face;
}

void Camera::apply(std::optional<scenario::Trigger> at, scenario::Action action) {
  if (const auto* fault = std::get_if<faults::FaultSpec>(&action)) {
    check_fault(*fault, scenario().camera);
  }
  const auto held = parts_->lock();
  parts_->stage.apply(at, std::move(action));
  if (parts_->usb_face) {
    parts_->usb_face->follow_cable();
  }
}

scenario::Scenario Camera::replay() const {
  scenario::Scenario result = scenario();
  result.seed = seed();
  result.cameras = 1;
  const auto held = parts_->lock();
  const std::deque<scenario::Entry>& live = parts_->stage.live_entries();
  result.timeline.insert(result.timeline.end(), live.begin(), live.end());
  return result;
}

void Camera::inspect(const std::function<void(emulator::Board&, emulator::Bridge&)>& look) {
  const auto held = parts_->lock();
  look(parts_->board, *parts_->bridge);
}

void Camera::watch_packets(std::function<void(usb::Status, ByteView)> listener) {
  const auto held = parts_->lock();
  if (parts_->usb_face) {
    parts_->usb_face->watch_packets(std::move(listener));
  }
}

void Camera::watch_pictures(std::function<void(const serial::SentPicture&)> listener) {
  const auto held = parts_->lock();
  if (parts_->serial_face) {
    parts_->serial_face->watch_pictures(std::move(listener));
  }
}

CameraStatus Camera::status() const {
  const auto held = parts_->lock();
  Stage& stage = parts_->stage;
  const std::optional<SerialFace>& line = parts_->serial_face;
  CameraStatus result{.attached = line ? line->has_host() : stage.has_host(),
                      .plugged_in = stage.cable().held_out == 0,
                      .time = parts_->board.clock.now(),
                      .bridge = line ? line->status() : parts_->bridge->status(),
                      .tally = line ? line->tally() : parts_->usb_face->tally(),
                      .active_faults = stage.active_faults(),
                      .scene_failure = stage.scene_failure()};
  scenario::Tally& tally = result.tally;
  tally.transfers = tally.control_transfers + tally.stream_transfers;
  tally.frames_skipped = result.bridge.frames_skipped;
  tally.stream_stopped = !result.bridge.streaming;
  tally.led_off = !result.bridge.led;
  tally.faults_fired = stage.faults().fired();
  tally.driver_mistakes = parts_->mistake_count;
  return result;
}

std::vector<FaultReport> Camera::faults() const {
  const auto held = parts_->lock();
  return parts_->stage.all_faults();
}

std::vector<std::string> Camera::mistakes() const {
  const auto held = parts_->lock();
  return parts_->mistakes;
}

}  // namespace ovcam::camera
