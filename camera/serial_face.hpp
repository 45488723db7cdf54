// The OV528 module as its host sees it through a scenario's faults.
#pragma once

#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>
#include <vector>

#include "camera/stage.hpp"
#include "emulator/ov528/module.hpp"
#include "faults/serial_traffic.hpp"
#include "protocol/serial/device.hpp"
#include "protocol/serial/transmitter.hpp"

namespace ovcam::camera {

class SerialFace final : public serial::Device {
 public:
  SerialFace(emulator::ov528::Module& module, emulator::Events& events, Stage& stage,
             std::mutex& mutex);

  // These lock the mutex.
  void connect(const serial::Wiring& wiring) override;
  std::size_t receive(ByteView bytes, const serial::Arrival& arrival) override;
  void rest(serial::WallTime now) override;
  serial::Outlook transmit(serial::WallTime now, const serial::Writer& write) override;
  void flush(serial::WallTime now) override;
  void hang_up(serial::WallTime now) override;

  // For these the caller has locked it.

  /// Plays what has come due, each entry at its own time.
  void catch_up(serial::WallTime now);
  void watch_pictures(std::function<void(const serial::SentPicture&)> listener);
  [[nodiscard]] bool has_host() const { return has_host_; }
  [[nodiscard]] emulator::BridgeStatus status() const;
  /// Only the counts of attaches, frames sent and each kind of transfer.
  [[nodiscard]] scenario::Tally tally() const;

 private:
  void greet_host();
  void step_to(serial::WallTime time);
  void take_command(const emulator::ov528::Frame& frame, const serial::Arrival& arrival);
  [[nodiscard]] bool overruns(const emulator::ov528::Command& command, serial::WallTime arrived);
  void settle(const faults::SerialRequest& request, const serial::Arrival& arrival);
  void send(emulator::ov528::Reply& reply);
  void trace(std::string_view event, std::string_view name, ByteView bytes) const;
  [[nodiscard]] serial::WallTime quiet_since() const;

  emulator::ov528::Module& module_;
  emulator::ov528::Chip& chip_ = module_.chip;
  emulator::ov528::Firmware& firmware_ = module_.firmware;
  emulator::Events& events_;
  Stage& stage_;
  std::mutex& mutex_;

  Site<faults::SerialRequest> requests_{stage_.faults()};
  Site<emulator::ov528::Reply> replies_{stage_.faults()};
  Site<emulator::ov528::EncodedJpeg> jpegs_{stage_.faults(), &chip_.jpegs};
  Site<emulator::ov528::PowerCycle> power_cycles_{stage_.faults(), &module_.power_cycles};

  serial::Transmitter transmitter_;
  std::vector<std::function<void(const serial::SentPicture&)>> watchers_;
  scenario::Tally tally_;
  std::int64_t bytes_sent_ = 0;
  bool has_host_ = false;

  /// The first host's first byte, from which the scenario's time counts.
  std::optional<serial::WallTime> origin_;
  serial::WallTime now_;
  serial::WallTime last_command_;
  std::optional<emulator::ov528::Id> previous_;
  /// On the virtual clock: the end of the last command or reply.
  Duration line_used_until_{0};
  /// Among the bytes that came with the last command.
  int pictures_asked_ = 0;
};

}  // namespace ovcam::camera
