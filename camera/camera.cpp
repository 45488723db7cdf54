#include "camera/camera.hpp"

#include <mutex>
#include <utility>

#include <fmt/format.h>

#include "camera/serial_link.hpp"
#include "camera/timeline.hpp"
#include "camera/usb_link.hpp"
#include "support/error.hpp"

namespace ovcam::camera {
namespace {

std::unique_ptr<Link> make_link(emulator::UsbBridge& bridge, const LinkContext& camera) {
  return std::make_unique<UsbLink>(bridge, camera);
}

std::unique_ptr<Link> make_link(emulator::SerialBridge& bridge, const LinkContext& camera) {
  return std::make_unique<SerialLink>(bridge, camera);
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

struct Camera::Impl {
  Impl(std::shared_ptr<const scenario::Scenario> script, int index)
      : scenario(script->tells_cameras_apart()
                     ? std::make_shared<const scenario::Scenario>(script->for_camera(index))
                     : std::move(script)),
        seed(scenario->seed + index),
        board(usb::busid_of(index), scenario->camera.sensor_model(),
              {.optics = scenario->camera.optics, .seed = seed}),
        made(scenario->camera.bridge_model().make(board, scenario->camera.bridge_options())),
        bridge(*std::visit([](auto& own) -> emulator::Bridge* { return own.get(); }, made)),
        timeline(*scenario, index, board, bridge),
        link(std::visit(
            [this](auto& own) { return make_link(*own, {mutex, board, timeline, frames}); },
            made)) {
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
    link->catch_up();
    timeline.catch_up();
    return held;
  }

  std::shared_ptr<const scenario::Scenario> scenario;
  std::uint64_t seed;
  std::mutex mutex;
  emulator::Board board;
  emulator::AnyBridge made;
  emulator::Bridge& bridge;
  Timeline timeline;
  std::optional<FrameCollector> frames;
  std::unique_ptr<Link> link;
  std::int64_t mistake_count = 0;
  std::vector<std::string> mistakes;
};

Camera::Camera(std::shared_ptr<const scenario::Scenario> scenario, int index)
    : impl_(std::make_unique<Impl>(std::move(scenario), index)) {}

Camera::~Camera() = default;

const std::string& Camera::name() const {
  return impl_->board.events.camera();
}

std::uint64_t Camera::seed() const {
  return impl_->seed;
}

const scenario::Scenario& Camera::scenario() const {
  return *impl_->scenario;
}

usb::Device& Camera::usb() {
  if (impl_->link->usb() == nullptr) {
    throw InputError(fmt::format("the {} is a serial camera, with no USB; use `ovcam serial`",
                                 scenario().camera.bridge));
  }
  return *impl_->link->usb();
}

serial::Device& Camera::serial() {
  if (impl_->link->serial() == nullptr) {
    throw InputError(fmt::format("the {} is a USB camera, with no serial port; use `ovcam serve`",
                                 scenario().camera.bridge));
  }
  return *impl_->link->serial();
}

void Camera::apply(std::optional<scenario::Trigger> at, scenario::Action action) {
  if (const auto* fault = std::get_if<faults::FaultSpec>(&action)) {
    check_fault(*fault, scenario().camera);
  }
  const auto held = impl_->lock();
  impl_->timeline.apply(at, std::move(action));
  impl_->link->entry_applied();
}

scenario::Scenario Camera::replay() const {
  scenario::Scenario result = scenario();
  result.seed = seed();
  result.cameras = 1;
  const auto held = impl_->lock();
  const std::deque<scenario::Entry>& live = impl_->timeline.live_entries();
  result.timeline.insert(result.timeline.end(), live.begin(), live.end());
  for (scenario::Entry& entry : result.timeline) {
    if (auto* fault = std::get_if<faults::FaultSpec>(&entry.action); fault && fault->seed) {
      *fault->seed += seed() - scenario().seed;
    }
  }
  return result;
}

void Camera::inspect(const std::function<void(emulator::Board&, emulator::Bridge&)>& look) {
  const auto held = impl_->lock();
  look(impl_->board, impl_->bridge);
}

void Camera::listen(emulator::EventKinds kinds, emulator::Events::Listener listener) {
  const auto held = impl_->lock();
  impl_->board.events.listen(kinds, std::move(listener));
}

void Camera::keep_frames() {
  const auto held = impl_->lock();
  if (!impl_->frames) {
    impl_->board.events.listen({emulator::EventKind::frame}, [&frames = impl_->frames.emplace()](
                                                                 const emulator::Event& event) {
      if (event.get<std::string_view>("event") == "sent") {
        frames.label(event.get<std::string_view>("format"), event.get<bool>("compressed"));
      }
    });
  }
}

std::optional<EncodedFrame> Camera::last_frame() const {
  const auto held = impl_->lock();
  return impl_->frames ? impl_->frames->last_frame() : std::nullopt;
}

std::vector<scenes::Cut> Camera::cuts() const {
  const auto held = impl_->lock();
  return impl_->timeline.scenes().cuts();
}

CameraStatus Camera::status() const {
  const auto held = impl_->lock();
  Timeline& timeline = impl_->timeline;
  CameraStatus result{
      .attached = timeline.has_host(),
      .plugged_in = timeline.cable().held_out == 0,
      .time = impl_->board.clock.now(),
      .bridge = impl_->bridge.status(),
      .tally = {.control_transfers = timeline.requests(), .attaches = timeline.attaches()},
      .active_faults = timeline.active_faults(),
      .reception = impl_->frames ? impl_->frames->reception() : Reception{},
      .scene_failure = timeline.scenes().failure()};
  impl_->link->complete(result);
  scenario::Tally& tally = result.tally;
  tally.transfers = tally.control_transfers + tally.stream_transfers;
  tally.frames_skipped = result.bridge.frames_skipped;
  tally.stream_stopped = !result.bridge.streaming;
  tally.led_off = !result.bridge.led;
  tally.faults_fired = timeline.faults().fired();
  tally.driver_mistakes = impl_->mistake_count;
  return result;
}

std::vector<FaultReport> Camera::faults() const {
  const auto held = impl_->lock();
  return impl_->timeline.all_faults();
}

std::vector<std::string> Camera::wall_time_causes() const {
  const auto held = impl_->lock();
  return impl_->timeline.wall_time_causes();
}

std::vector<std::string> Camera::mistakes() const {
  const auto held = impl_->lock();
  return impl_->mistakes;
}

}  // namespace ovcam::camera
