#include "runner/vm/exercise/monitor.hpp"

#include <sys/socket.h>

#include "runner/vm/link/archive.hpp"

namespace ovcam::vm {

/// It runs on the tunnel's thread, so a message takes effect before the requests that follow it.
class ExerciseMonitor::Reader : public Tunnel::Filter {
 public:
  explicit Reader(ExerciseMonitor& monitor) : monitor_(monitor) {}

  void incoming(ByteView bytes, ByteQueue& /*out*/) override {
    unread_.append(bytes);
    while (auto message = take_message<ExerciseMessage>(unread_)) {
      monitor_.take(std::move(*message));
    }
  }

 private:
  ExerciseMonitor& monitor_;
  ByteQueue unread_;
};

ExerciseMonitor::ExerciseMonitor(runner::Rig& rig, std::optional<double> speed)
    : rig_(rig),
      speed_(speed),
      patience_(rig.scenario().is_exercise_brief ? brief_frame_patience : frame_patience),
      watcher_(std::bind_front(&ExerciseMonitor::watch_waits, this)) {}

Tunnel::End ExerciseMonitor::accept() {
  auto [ours, tunnels] = socket_pair(SOCK_NONBLOCK);
  const std::lock_guard lock(mutex_);
  answers_ = std::move(ours);
  return {std::move(tunnels), std::make_shared<Reader>(*this)};
}

ExerciseLog ExerciseMonitor::take_log() {
  const std::lock_guard lock(mutex_);
  end_wait();
  return std::move(log_);
}

WallTime ExerciseMonitor::last_sign_of_life() {
  const std::lock_guard lock(mutex_);
  return wait_ ? WallClock::now() : last_message_;
}

void ExerciseMonitor::take(ExerciseMessage message) {
  using enum ExerciseMessage::Type;
  const int device = message.record.device;
  if (device < 0 || device >= std::ssize(rig_.cameras())) {
    return;
  }
  const std::lock_guard lock(mutex_);
  end_wait();
  if (message.type == call) {
    const camera::Camera& camera = *rig_.cameras()[device];
    log_.calls.push_back({device, message.record.phase, std::move(message.text),
                          camera.status().tally.control_transfers, camera.faults()});
  } else if (message.type == waiting) {
    const auto patience = frame_patience / std::min(speed_.value_or(1), 1.0);
    wait_ = {device, message.number, state_of(device),
             WallClock::now() + std::chrono::ceil<WallClock::duration>(patience)};
    rig_.set_host_idle(device, !speed_);
    wait_began_.notify_all();
  } else if (message.type == question) {
    write_message(answers_, MonitorAnswer{message.number, state_of(device)});
  } else if (message.type == keep_record) {
    log_.streams.push_back(std::move(auditor_.record()));
  } else {
    auditor_.take(message);
  }
  if (message.type == stream_ends) {
    write_message(answers_, MonitorAnswer{message.number, {}, auditor_.record().without_samples()});
  }
}

void ExerciseMonitor::end_wait() {
  last_message_ = WallClock::now();
  if (wait_) {
    rig_.set_host_idle(wait_->device, false);
    wait_.reset();
  }
}

void ExerciseMonitor::watch_waits(const std::stop_token& stop) {
  constexpr std::chrono::milliseconds interval{5};
  std::unique_lock lock(mutex_);
  while (wait_began_.wait(lock, stop, [this] { return wait_.has_value(); }) &&
         !stop.stop_requested()) {
    wait_began_.wait_for(lock, stop, interval, [] { return false; });
    if (!wait_) {
      continue;
    }
    // Stream time stands still if the driver asks for no packets.
    const CameraState now = state_of(wait_->device);
    if (now.stream_time - wait_->start.stream_time >= patience_ ||
        WallClock::now() >= wait_->deadline) {
      write_message(answers_, MonitorAnswer{wait_->number, now});
      end_wait();
    }
  }
}

CameraState ExerciseMonitor::state_of(int device) const {
  const camera::CameraStatus status = rig_.cameras()[device]->status();
  return {status.time, status.tally.attaches, status.attached && status.plugged_in};
}

}  // namespace ovcam::vm
