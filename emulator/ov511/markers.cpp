#include "emulator/ov511/markers.hpp"

#include "emulator/ov511/fields.hpp"
#include "emulator/ov511/frame.hpp"

namespace ovcam::emulator::ov511 {

PacketReading Markers::read(ByteView packet) const {
  if (all_zero(packet)) {
    return {};
  }
  PacketReading reading{.kind = PacketKind::data, .content = packet};
  const bool numbered = registers_.is_set(field::enpkno);
  if (numbered) {
    reading.content = packet.first(packet.size() - 1);
    reading.number = packet.back();
    reading.next_number = next_packet_number(packet.back());
  }
  if (packet.size() <= marker::flags_offset || !all_zero(packet.first(marker::flags_offset)) ||
      (packet[marker::flags_offset] & marker::always) == 0) {
    return reading;
  }
  if ((packet[marker::flags_offset] & marker::end_of_frame) == 0) {
    reading.kind = PacketKind::sof;
    reading.next_number = numbered ? next_packet_number(0) : 0;
  } else if (packet.size() > marker::height_offset) {
    reading.kind = PacketKind::eof;
    reading.content = packet.first(marker::height_offset + 1);
  }
  return reading;
}

/// A driver decodes with the tables that it has uploaded.
std::string_view Markers::describe(EncodedFrame& frame) const {
  const auto read_table = [this](const BitField& enable, const BitField& table) {
    std::array<std::uint8_t, block_samples> shifts{};
    for (int i = 0; i < field::table_length && registers_.is_set(enable); ++i) {
      const std::uint8_t pair = registers_.peek(table.address + i);
      shifts.at(2 * i) = pair & 0x0f;
      shifts.at(2 * i + 1) = pair >> 4;
    }
    return shifts;
  };
  frame.encoding = OmniCeTables{read_table(field::lten_y, field::lt_y),
                                read_table(field::lten_uv, field::lt_uv)};
  return {};
}

/// With no zero in it, it can hold no marker.
void Markers::fill_with_noise(ByteSpan packet, ByteView /*eof*/, Random& random) const {
  std::ranges::generate(packet, [&random] { return random.byte() | 1U; });
}

void Markers::renumber(ByteSpan packet, ByteView earlier, std::int64_t later) const {
  packet.back() = later == 0 ? earlier.back() : next_packet_number(earlier.back() + later - 1);
}

void Markers::misstate_size(ByteSpan eof, std::optional<int> width,
                            std::optional<int> height) const {
  for (const auto& [pixels, offset] :
       {std::pair{width, marker::width_offset}, {height, marker::height_offset}}) {
    if (pixels) {
      eof[offset] = *pixels / block_side - 1;
    } else if (!width && !height) {
      --eof[offset];
    }
  }
}

}  // namespace ovcam::emulator::ov511
