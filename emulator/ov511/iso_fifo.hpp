// The ISO FIFO (datasheet, 2.2.4): cuts frames into packets, and adds SOF, EOF and packet numbers.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "emulator/core/register_file.hpp"
#include "emulator/ov511/frame.hpp"
#include "protocol/usb/device.hpp"

namespace ovcam::emulator::ov511 {

/// SOF and EOF begin with eight zeros and a byte of flags. EOF goes on with the frame's size.
namespace marker {
inline constexpr std::size_t flags_offset = 8;
inline constexpr std::size_t width_offset = 9;
inline constexpr std::size_t height_offset = 10;

inline constexpr std::uint8_t end_of_frame = 0x80;
inline constexpr std::uint8_t compressed = 0x40;
inline constexpr int sampling_shift = 4;
inline constexpr std::uint8_t always = 0x08;
inline constexpr std::uint8_t button = 0x04;
inline constexpr std::uint8_t snapshot = 0x02;
inline constexpr std::uint8_t odd_field = 0x01;
}  // namespace marker

/// `idle` is a packet that belongs to no frame, or an empty one.
enum class PacketKind { idle, sof, data, eof };

struct PacketInfo {
  PacketKind kind = PacketKind::idle;
  /// The number of the frame being sent, or of the last one; -1 before the first.
  std::int64_t frame = -1;
  std::size_t length = 0;
  /// For all kinds but `idle`: the frame's size, and whether the last byte is the packet number.
  Size size;
  bool numbered = false;
};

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

  PacketInfo send(usb::PacketBuffer packet);

 private:
  enum class State { idle, open, draining, zero_packet_due };

  void write_marker(std::uint8_t extra_flags);
  PacketInfo send_contents(PacketKind kind, usb::PacketBuffer packet);

  const RegisterFile& registers_;
  std::array<std::uint8_t, 1024> bytes_{};
  std::size_t used_ = 0;
  State state_ = State::idle;
  Frame frame_{.number = -1};
  bool sof_sent_ = false;
  std::uint8_t packet_number_ = 0;
};

}  // namespace ovcam::emulator::ov511
