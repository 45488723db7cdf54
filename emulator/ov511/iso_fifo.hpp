// The ISO FIFO (datasheet, 2.2.4): cuts frames into packets, and adds SOF, EOF and packet numbers.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "emulator/core/register_file.hpp"
#include "emulator/ov511/frame.hpp"
#include "emulator/ov511/markers.hpp"

namespace ovcam::emulator::ov511 {

class IsoFifo {
 public:
  explicit IsoFifo(const RegisterFile& registers) : registers_(registers) {}

  /// Drops the frame in progress, which then has no EOF.
  void flush();

  /// A packet's size without its number, and with it.
  [[nodiscard]] std::size_t payload_size() const;
  [[nodiscard]] std::size_t packet_size() const;
  [[nodiscard]] std::size_t used() const { return used_; }

  /// True between frames.
  [[nodiscard]] bool can_begin_frame() const { return state_ == State::idle; }
  void begin_frame(const Frame& frame);
  [[nodiscard]] bool wants_data() const { return state_ == State::open && used_ < payload_size(); }
  /// Takes what fits, and returns the rest.
  ByteView fill(ByteView data);
  /// All of the frame's data has been taken.
  void end_frame() { state_ = State::draining; }

  PacketInfo send(ByteSpan packet);

 private:
  enum class State { idle, open, draining, zero_packet_due };

  void write_marker(std::uint8_t extra_flags);
  PacketInfo send_contents(PacketKind kind, ByteSpan packet);

  const RegisterFile& registers_;
  std::array<std::uint8_t, 1024> bytes_{};
  std::size_t used_ = 0;
  State state_ = State::idle;
  Frame frame_{.number = -1};
  bool sof_sent_ = false;
  std::uint8_t packet_number_ = 0;
};

}  // namespace ovcam::emulator::ov511
