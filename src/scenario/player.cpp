#include "scenario/player.hpp"

#include <mutex>
#include <utility>

#include <fmt/core.h>

#include "emulator/ov511/chip.hpp"
#include "scenario/play/stage.hpp"
#include "scenario/play/usb_face.hpp"
#include "support/error.hpp"

namespace ovcam::scenario {
namespace {

const emulator::sensor::Model& sensor_of(const Camera& camera) {
  const auto* model = emulator::sensor::find_model(camera.sensor);
  if (model == nullptr) {
    throw InputError(
        fmt::format("there is no sensor '{}'; see `ovcam list cameras`", camera.sensor));
  }
  return *model;
}

const emulator::ov511::Model& usb_bridge_of(const Camera& camera) {
  const auto* model = emulator::ov511::find_model(camera.bridge);
  if (model == nullptr) {
    throw InputError(
        fmt::format("there is no USB bridge '{}'; see `ovcam list cameras`", camera.bridge));
  }
  return *model;
}

void check_fault(const FaultSpec& spec, const Camera& camera) {
  if (!spec.type->applies_to(camera.bridge)) {
    throw InputError(fmt::format("the fault {} does not apply to the {}; see `ovcam list faults`",
                                 spec.type->name, camera.bridge));
  }
  if (const std::string problem = spec.problem(); !problem.empty()) {
    throw InputError(fmt::format("{}: {}", spec.type->name, problem));
  }
}

}  // namespace

struct Player::Parts {
  Parts(std::shared_ptr<const Scenario> script, int index)
      : scenario(std::move(script)),
        seed(scenario->seed + index),
        board(fmt::format("1-{}", index + 1), sensor_of(scenario->camera),
              {.optics = scenario->camera.optics, .seed = seed}),
        chip(board, usb_bridge_of(scenario->camera), scenario->camera.custom_id),
        stage(*scenario, seed, board, chip),
        face(chip, stage, mutex) {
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
    stage.catch_up();
    return held;
  }

  std::shared_ptr<const Scenario> scenario;
  std::uint64_t seed;
  std::mutex mutex;
  emulator::Board board;
  emulator::ov511::Chip chip;
  Stage stage;
  UsbFace face;
  std::int64_t mistake_count = 0;
  std::vector<std::string> mistakes;
};

Player::Player(std::shared_ptr<const Scenario> scenario, int index)
    : parts_(std::make_unique<Parts>(std::move(scenario), index)) {}

Player::~Player() = default;

const std::string& Player::name() const {
  return parts_->board.events.camera();
}

std::uint64_t Player::seed() const {
  return parts_->seed;
}

const Scenario& Player::scenario() const {
  return *parts_->scenario;
}

usb::Device& Player::usb() {
  return parts_->face;
}

void Player::apply(std::optional<Trigger> at, Action action) {
  if (const auto* fault = std::get_if<FaultSpec>(&action)) {
    check_fault(*fault, scenario().camera);
  }
  const auto held = parts_->lock();
  parts_->stage.apply(at, std::move(action));
  parts_->face.follow_cable();
}

Scenario Player::replay() const {
  Scenario result = scenario();
  result.seed = seed();
  result.cameras = 1;
  const auto held = parts_->lock();
  const std::deque<Entry>& live = parts_->stage.live_entries();
  result.timeline.insert(result.timeline.end(), live.begin(), live.end());
  return result;
}

void Player::inspect(const std::function<void(emulator::Board&, emulator::Bridge&)>& look) {
  const auto held = parts_->lock();
  look(parts_->board, parts_->chip);
}

void Player::watch_packets(std::function<void(usb::Status, ByteView)> listener) {
  const auto held = parts_->lock();
  parts_->face.watch_packets(std::move(listener));
}

PlayerStatus Player::status() const {
  const auto held = parts_->lock();
  Stage& stage = parts_->stage;
  PlayerStatus result{.attached = stage.has_host(),
                      .plugged_in = stage.cable().held_out == 0,
                      .time = parts_->board.clock.now(),
                      .bridge = parts_->chip.status(),
                      .tally = parts_->face.tally(),
                      .active_faults = stage.active_faults(),
                      .scene_failure = stage.scene_failure()};
  result.tally.faults_fired = stage.faults().fired();
  result.tally.driver_mistakes = parts_->mistake_count;
  return result;
}

std::vector<FaultReport> Player::faults() const {
  const auto held = parts_->lock();
  return parts_->stage.all_faults();
}

std::vector<std::string> Player::mistakes() const {
  const auto held = parts_->lock();
  return parts_->mistakes;
}

}  // namespace ovcam::scenario
