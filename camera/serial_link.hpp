// The link of a serial camera. The bridge is a whole device, so this only takes the lock.
#pragma once

#include "camera/link.hpp"
#include "emulator/board/serial_bridge.hpp"

namespace ovcam::camera {

class SerialLink final : public Link, private serial::Device {
 public:
  SerialLink(emulator::SerialBridge& bridge, const LinkContext& camera)
      : bridge_(bridge), mutex_(camera.mutex) {
    bridge.report_to(camera.timeline);
    bridge.pictures().connect([&frames = camera.frames](const serial::SentPicture& picture) {
      if (frames) {
        frames->take(picture);
      }
    });
  }

  serial::Device* serial() override { return this; }
  void catch_up() override { bridge_.catch_up(WallClock::now()); }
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
    return locked(&Device::receive, bytes, arrival);
  }
  void rest(WallTime now) override { locked(&Device::rest, now); }
  serial::Backlog transmit(WallTime now, const serial::Writer& write) override {
    return locked(&Device::transmit, now, write);
  }
  void flush(WallTime now) override { locked(&Device::flush, now); }
  void hang_up(WallTime now) override { locked(&Device::hang_up, now); }

  emulator::SerialBridge& bridge_;
  std::mutex& mutex_;
};

}  // namespace ovcam::camera
