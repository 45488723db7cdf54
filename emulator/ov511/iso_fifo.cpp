#include "emulator/ov511/iso_fifo.hpp"

#include <algorithm>
#include <utility>

#include "emulator/ov511/fields.hpp"

namespace ovcam::emulator::ov511 {
namespace {

constexpr std::size_t packet_unit = 32;
constexpr std::size_t non_zero_offset = 6;

}  // namespace

void IsoFifo::flush() {
  used_ = 0;
  state_ = State::idle;
}

std::size_t IsoFifo::payload_size() const {
  return packet_unit * registers_.get(field::pksz);
}

std::size_t IsoFifo::packet_size() const {
  return payload_size() == 0 ? 0 : payload_size() + registers_.get(field::enpkno);
}

void IsoFifo::begin_frame(const Frame& frame) {
  frame_ = frame;
  state_ = State::open;
  sof_sent_ = false;
  write_marker(0);
}

ByteView IsoFifo::fill(ByteView data) {
  const std::size_t count = std::min(data.size(), payload_size() - used_);
  std::copy_n(data.begin(), count, bytes_.begin() + used_);
  used_ += count;
  return data.subspan(count);
}

PacketInfo IsoFifo::send(ByteSpan packet) {
  const bool has_packet = state_ == State::draining || (state_ == State::open && !wants_data());
  if (has_packet && used_ > 0) {
    return send_contents(std::exchange(sof_sent_, true) ? PacketKind::data : PacketKind::sof,
                         packet);
  }
  if (state_ == State::draining) {
    write_marker(marker::end_of_frame);
    bytes_[marker::width_offset] = frame_.layout.size.width / block_side - 1;
    bytes_[marker::height_offset] = frame_.layout.size.height / block_side - 1;
    used_ = marker::height_offset + 1;
    state_ = registers_.is_set(field::nzpk) ? State::zero_packet_due : State::idle;
    return send_contents(PacketKind::eof, packet);
  }
  if (state_ == State::open && sof_sent_) {
    // Zeros in mid-frame would make one known driver start the frame again.
    return {PacketKind::idle, frame_.number, 0};
  }
  if (state_ == State::zero_packet_due) {
    state_ = State::idle;
  }
  std::fill_n(packet.begin(), packet_size(), 0);
  return {PacketKind::idle, frame_.number, packet_size()};
}

void IsoFifo::write_marker(std::uint8_t extra_flags) {
  std::fill_n(bytes_.begin(), marker::flags_offset, 0);
  bytes_[marker::flags_offset] =
      marker::always | extra_flags | (frame_.compressed ? marker::compressed : 0) |
      static_cast<int>(frame_.layout.sampling) << marker::sampling_shift |
      (registers_.is_set(field::snap_status) ? marker::button : 0) |
      (frame_.snapshot ? marker::snapshot : 0) | (frame_.odd_field ? marker::odd_field : 0);
  used_ = sof_length;
}

PacketInfo IsoFifo::send_contents(PacketKind kind, ByteSpan packet) {
  const std::size_t payload = payload_size();
  std::copy_n(bytes_.begin(), used_, packet.begin());
  std::fill(packet.begin() + used_, packet.begin() + payload, 0);
  used_ = 0;
  if (kind == PacketKind::data && frame_.compressed && !registers_.is_set(field::ence) &&
      all_zero(packet.first(marker::flags_offset))) {
    packet[non_zero_offset] = 0x01;
  }
  packet_number_ = kind == PacketKind::sof ? 0 : next_packet_number(packet_number_);
  packet[payload] = packet_number_;
  return {kind, frame_.number, packet_size(), frame_.layout.size, registers_.get(field::enpkno)};
}

}  // namespace ovcam::emulator::ov511
