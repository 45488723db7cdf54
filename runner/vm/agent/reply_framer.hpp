// Finds where a USB/IP server's replies end.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>

#include "protocol/usbip/codec.hpp"
#include "support/byte_queue.hpp"

namespace ovcam::vm::agent {

/// A reply does not say whether data and packet descriptors follow it. That depends on how the
/// kernel made the request, whatever the device's descriptors say, so this reads the requests.
class ReplyFramer {
 public:
  /// Takes the kernel's bytes, in pieces of any size, before the server gets them. This and
  /// body_size() throw ProtocolError.
  void note_requests(ByteView bytes);

  /// How many bytes the kernel will read after this header of a reply.
  [[nodiscard]] std::size_t body_size(ByteView header);

  /// The requests that have had no reply yet.
  [[nodiscard]] std::size_t pending() const { return transfers_.size() + unlinks_.size(); }

 private:
  struct Transfer {
    bool in = false;
    bool isochronous = false;
  };

  bool take_next();

  ByteQueue unread_;
  /// Of the current request's data or descriptors.
  std::size_t to_skip_ = 0;
  /// The last request, if it has a packet count and it is not yet known what follows its data.
  std::optional<usbip::Submit> undecided_;
  /// Both by sequence number. An unlink has that of its target.
  std::map<std::uint32_t, Transfer> transfers_;
  std::map<std::uint32_t, std::uint32_t> unlinks_;
};

}  // namespace ovcam::vm::agent
