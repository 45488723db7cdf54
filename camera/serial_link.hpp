// The link of a serial camera. The bridge is a whole device, so this adds the lock and the cable.
#pragma once

#include "camera/link.hpp"
#include "emulator/board/serial_bridge.hpp"

namespace ovcam::camera {

class SerialLink final : public Link, private serial::Device {
 public:
  SerialLink(emulator::SerialBridge& bridge, const LinkContext& camera)
      : bridge_(bridge), mutex_(camera.mutex), timeline_(camera.timeline) {
    bridge.report_to(camera.timeline);
    bridge.pictures().connect([&frames = camera.frames](const serial::SentPicture& picture) {
      if (frames) {
        frames->take(picture);
      }
    });
  }

  serial::Device* serial() override { return this; }
  void catch_up() override { bridge_.catch_up(WallClock::now()); }
  void entry_applied() override {
    if (wake_) {
      wake_();
    }
  }
  void complete(CameraStatus& status) const override {
    status.tally.frames_sent = status.bridge.frames_sent;
    status.tally.stream_transfers = bridge_.picture_replies();
    status.reception.bytes = status.bridge.bytes_sent;
  }

 private:
  template <class Function, class... Arguments>
  auto locked(Function function, const Arguments&... arguments) {
    const std::scoped_lock lock(mutex_);
    return (bridge_.*function)(arguments...);
  }

  void connect(const serial::Wiring& wiring) override { locked(&Device::connect, wiring); }
  std::size_t receive(ByteView bytes, const serial::Arrival& arrival) override {
    const std::scoped_lock lock(mutex_);
    return timeline_.cable().cut ? bytes.size() : bridge_.receive(bytes, arrival);
  }
  void rest(WallTime now) override { locked(&Device::rest, now); }
  serial::Backlog transmit(WallTime now, const serial::Writer& write) override {
    const std::scoped_lock lock(mutex_);
    return timeline_.cable().cut ? serial::Backlog{.deadline = now} : bridge_.transmit(now, write);
  }
  void flush(WallTime now) override { locked(&Device::flush, now); }
  void hang_up(WallTime now) override { locked(&Device::hang_up, now); }
  bool plugged_in() override {
    const std::scoped_lock lock(mutex_);
    catch_up();
    timeline_.catch_up();
    return !std::exchange(timeline_.cable().cut, false) && timeline_.cable().held_out == 0;
  }
  void wake_with(const std::function<void()>& wake) override {
    const std::scoped_lock lock(mutex_);
    wake_ = wake;
  }

  emulator::SerialBridge& bridge_;
  std::mutex& mutex_;
  Timeline& timeline_;
  std::function<void()> wake_;
};

}  // namespace ovcam::camera
