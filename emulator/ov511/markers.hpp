// The SOF and EOF markers and the packet numbers, as faults and the inspector get to know them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "emulator/board/usb_bridge.hpp"
#include "emulator/core/register_file.hpp"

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

[[nodiscard]] inline bool all_zero(ByteView bytes) {
  return std::ranges::all_of(bytes, [](std::uint8_t byte) { return byte == 0; });
}

/// Only a SOF has the number 0.
[[nodiscard]] constexpr std::uint8_t next_packet_number(std::int64_t number) {
  return static_cast<std::uint8_t>(number % UINT8_MAX + 1);
}

class Markers final : public Framing {
 public:
  explicit Markers(const RegisterFile& registers) : registers_(registers) {}

  [[nodiscard]] PacketReading read(ByteView packet) const override;
  [[nodiscard]] std::string_view describe(EncodedFrame& frame) const override;
  [[nodiscard]] std::size_t blank(ByteSpan packet) const override {
    std::ranges::fill(packet, 0);
    return packet.size();
  }
  [[nodiscard]] std::size_t data_length(ByteView eof) const override { return eof.size(); }
  void fill_with_noise(ByteSpan packet, ByteView eof, Random& random) const override;
  void renumber(ByteSpan packet, ByteView earlier, std::int64_t later) const override;
  [[nodiscard]] std::size_t sof_marker_length() const override { return marker::flags_offset + 1; }
  void forge_sof(ByteSpan packet, ByteView marker) const override {
    std::ranges::copy(marker, packet.begin());
  }
  void misstate_size(ByteSpan eof, std::optional<int> width,
                     std::optional<int> height) const override;

 private:
  const RegisterFile& registers_;
};

}  // namespace ovcam::emulator::ov511
