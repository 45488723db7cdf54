#include "control/frame_view.hpp"

#include <algorithm>

#include "emulator/ov511/fields.hpp"
#include "host/assembler.hpp"
#include "host/decoder.hpp"
#include "host/markers.hpp"
#include "host/serial/pictures.hpp"

namespace ovcam::control {
namespace {

namespace field = emulator::ov511::field;

/// A driver decodes with the tables that it has uploaded.
host::Shifts uploaded_shifts(const emulator::RegisterFile& registers) {
  const auto read = [&](const emulator::BitField& enable, const emulator::BitField& table) {
    std::array<std::uint8_t, 64> shifts{};
    for (int i = 0; i < field::table_length && registers.is_set(enable); ++i) {
      const std::uint8_t pair = registers.peek(table.address + i);
      shifts.at(2 * i) = pair & 0x0f;
      shifts.at(2 * i + 1) = pair >> 4;
    }
    return shifts;
  };
  return {read(field::lten_y, field::lt_y), read(field::lten_uv, field::lt_uv)};
}

}  // namespace

struct FrameView::Tap {
  struct Frame {
    Bytes bytes;
    host::Shifts shifts;
    /// Only a serial camera's has it, with no bytes of its own.
    std::optional<serial::SentPicture> header;
  };

  void take(usb::Status status, ByteView packet, const emulator::RegisterFile& registers) {
    if (!host::marker::all_zero(packet)) {
      reception.bytes += std::ssize(packet);
      packet = registers.is_set(field::enpkno) ? packet : with_number(packet);
    }
    if (host::marker::is_sof(packet) && packet.size() != packet_size) {
      packet_size = packet.size();
      assembler = host::Assembler(packet_size);
    }
    const host::Assembler::Outcome outcome = assembler.take(packet, status);
    if (!outcome.loss.empty()) {
      ++reception.discarded;
      reception.reason = outcome.loss;
    }
    if (!outcome.frame.empty()) {
      ++reception.received;
      last.bytes.assign(outcome.frame.begin(), outcome.frame.end());
      last.shifts = uploaded_shifts(registers);
    }
  }

  void take(const serial::SentPicture& picture) {
    ++reception.received;
    last.bytes.assign(picture.bytes.begin(), picture.bytes.end());
    last.header.emplace(picture).bytes = {};
  }

  /// The assembler takes only numbered packets.
  ByteView with_number(ByteView packet) {
    const bool starts = numbered.empty() || host::marker::is_sof(packet);
    const std::uint8_t number = starts ? 0 : numbered.back() % UINT8_MAX + 1;
    numbered.assign(packet.begin(), packet.end());
    numbered.push_back(number);
    return numbered;
  }

  std::size_t packet_size = 0;
  host::Assembler assembler{0};
  Bytes numbered;
  Reception reception;
  Frame last;
};

FrameView::FrameView(camera::Camera& camera) : camera_(camera), tap_(std::make_shared<Tap>()) {
  const emulator::RegisterFile* registers = nullptr;
  camera.inspect([&](auto&, emulator::Bridge& bridge) { registers = &bridge.registers(); });
  camera.watch_packets([tap = tap_, registers](usb::Status status, ByteView packet) {
    tap->take(status, packet, *registers);
  });
  camera.watch_pictures([tap = tap_](const serial::SentPicture& picture) { tap->take(picture); });
}

Reception FrameView::reception() const {
  Reception reception;
  camera_.inspect([&](auto&, auto&) { reception = tap_->reception; });
  return reception;
}

std::optional<Picture> FrameView::picture() const {
  Tap::Frame frame;
  camera_.inspect([&](auto&, auto&) { frame = tap_->last; });
  if (frame.header) {
    frame.header->bytes = frame.bytes;
    return host::decode_picture(*frame.header);
  }
  Picture picture;
  if (host::decode_frame(frame.bytes, picture, frame.shifts) == host::Damage::no_markers) {
    return std::nullopt;
  }
  return picture;
}

}  // namespace ovcam::control
