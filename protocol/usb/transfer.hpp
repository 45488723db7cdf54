// A transfer as a bus monitor sees it.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "protocol/usb/vocabulary.hpp"
#include "support/bytes.hpp"

namespace ovcam::usb {

/// One millisecond's part of an isochronous transfer.
struct IsoPacket {
  std::uint32_t offset = 0;  // in the host's buffer
  std::uint32_t length = 0;  // the room that the host gave
  std::uint32_t actual_length = 0;
  Status status = Status::not_served;

  bool operator==(const IsoPacket&) const = default;
};

enum class TransferType : std::uint8_t { isochronous, interrupt, control, bulk };

/// Valid only during the call to an observer.
struct TransferEvent {
  enum class Stage { submitted, completed };

  Stage stage = Stage::submitted;
  std::uint32_t id = 0;  // the same at both stages
  std::uint16_t bus = 0;
  std::uint8_t device = 0;
  std::uint8_t endpoint = 0;  // with direction_in
  TransferType type = TransferType::control;
  Setup setup;
  Status status = Status::ok;
  std::uint32_t flags = 0;
  /// What the host asked for, and on completion what it got.
  std::uint32_t length = 0;
  std::uint32_t start_frame = 0;
  std::uint32_t interval = 0;
  std::span<const IsoPacket> packets;
  /// OUT data on submission, IN data on completion. Packets follow one another without gaps.
  ByteView data;
};

using TransferObserver = std::function<void(const TransferEvent&)>;

}  // namespace ovcam::usb
