// A serial camera module: the OV528 with the firmware of one dialect, and the timing of its line.
#pragma once

#include <cstdint>
#include <optional>

#include "emulator/board/serial_bridge.hpp"
#include "emulator/ov528/chip.hpp"
#include "emulator/ov528/firmware/firmware.hpp"
#include "protocol/serial/transmitter.hpp"

namespace ovcam::emulator::ov528 {

/// The firmware starts with the first host's first byte, so that faults and the trace can see it.
class CameraModule final : public SerialBridge {
 public:
  CameraModule(Board& board, const Dialect& dialect, std::optional<int> first_package_id);

  void connect(const serial::Wiring& wiring) override { chip_.serial().connect(wiring); }
  std::size_t receive(ByteView bytes, const serial::Arrival& arrival) override;
  void rest(WallTime now) override;
  serial::Backlog transmit(WallTime now, const serial::Writer& write) override;
  void flush(WallTime now) override { transmitter_.drop_overdue(now); }
  void hang_up(WallTime now) override;

  void brown_out() override;
  void set_button(bool pressed) override;
  [[nodiscard]] RegisterFile& registers() override { return chip_.registers(); }
  [[nodiscard]] BridgeStatus status() const override;
  [[nodiscard]] std::vector<AnySeam*> seams() override {
    return {&requests_, &firmware_.sender.replies, &line_, &chip_.jpegs, &power_cycles_};
  }

  void report_to(ActivityListener& listener) override { listener_ = &listener; }
  void catch_up(WallTime now) override;
  [[nodiscard]] std::int64_t picture_replies() const override { return picture_replies_; }
  [[nodiscard]] Seam<serial::SentPicture>& pictures() override { return firmware_.pictures; }

 private:
  void greet_host();
  void step_to(WallTime time);
  void take_bytes(ByteView& bytes, const serial::Arrival& arrival);
  void take_command(const Message& message, const serial::Arrival& arrival);
  [[nodiscard]] bool overruns(const Command& command, WallTime arrived);
  void settle(const SerialRequest& request, const serial::Arrival& arrival);
  void send(SerialReply& reply);
  void trace(std::string_view event, std::string_view name, ByteView bytes) const;
  [[nodiscard]] WallTime quiet_since() const;

  Events& events_;
  Chip chip_;
  Firmware firmware_;
  serial::Transmitter transmitter_;
  Seam<SerialRequest> requests_;
  Seam<LineBytes> line_;
  Seam<PowerCycle> power_cycles_;
  ActivityListener nobody_;
  ActivityListener* listener_ = &nobody_;

  std::int64_t bytes_sent_ = 0;
  std::int64_t picture_replies_ = 0;
  bool has_host_ = false;
  /// The first host's first byte, from which the listener's time counts.
  std::optional<WallTime> origin_;
  WallTime now_;
  WallTime last_command_;
  std::optional<Id> previous_;
  /// On the virtual clock: the end of the last command or reply.
  Duration line_used_until_{0};
  /// Among the bytes that came with the last command.
  int pictures_asked_ = 0;
};

}  // namespace ovcam::emulator::ov528
