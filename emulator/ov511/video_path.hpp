// Moves frames from the sensor through camera interface, DRAM, OmniCE and ISO FIFO (figure 1).
#pragma once

#include <cstdint>

#include "emulator/board/bridge.hpp"
#include "emulator/ov511/camera_interface.hpp"
#include "emulator/ov511/dram.hpp"
#include "emulator/ov511/dram_interface.hpp"
#include "emulator/ov511/iso_fifo.hpp"
#include "emulator/ov511/omnice/omnice.hpp"
#include "emulator/ov511/snapshot.hpp"
#include "emulator/sensor/video_port.hpp"

namespace ovcam::emulator::ov511 {

class VideoPath {
 public:
  VideoPath(const RegisterFile& registers, sensor::VideoPort& sensor, Snapshot& snapshot,
            const Clock& clock, Events& events);

  /// Clears the blocks that `rst`, a value of RST, names.
  void reset(std::uint8_t rst);
  /// Drops every frame that is under way.
  void flush();
  /// The sensor's clock has stood still, so its next field begins now.
  void restart_sensor() { next_vsync_ = clock_.now(); }

  /// False while capture() would have to wait for the scene.
  [[nodiscard]] bool ready();
  /// Takes in what the sensor has put out up to now.
  void capture();
  /// The FIFO's next packet.
  PacketInfo send(ByteSpan packet);

  [[nodiscard]] BridgeStatus status() const;
  [[nodiscard]] Dram& dram() { return dram_; }
  [[nodiscard]] OmniCe& omnice() { return omnice_; }
  [[nodiscard]] const IsoFifo& fifo() const { return fifo_; }

  Seam<FrameAdmission> admission;

 private:
  void begin_field(Duration time);
  void admit(const CaptureSettings& capture, const sensor::FieldTiming& timing, Duration time,
             bool is_snapshot);
  [[nodiscard]] Duration arrival_of(int strip) const;
  void write_strips(Duration until);
  [[nodiscard]] bool worth_starting(const StoredFrame& stored) const;
  void fill_fifo();
  void abandon_sending();
  void report_loss(std::int64_t frame, std::string_view reason);
  void account(const PacketInfo& packet);

  const RegisterFile& registers_;
  sensor::VideoPort& sensor_;
  Snapshot& snapshot_;
  const Clock& clock_;
  Events& events_;

  CameraInterface camera_;
  Dram dram_;
  DramInterface dram_interface_;
  OmniCe omnice_;
  IsoFifo fifo_;

  Duration next_vsync_{0};
  std::int64_t frames_accepted_ = 0;

  // The field that is being written.
  CaptureSettings capture_;
  const Picture* buses_ = nullptr;
  Duration first_line_at_{0};
  Duration line_period_{0};

  // The frame that is being sent.
  Frame sending_{.number = -1};
  ByteView unsent_;
  int frame_packets_ = 0;

  BridgeStatus totals_;
};

}  // namespace ovcam::emulator::ov511
