// Finds where a USB/IP server's replies end.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "protocol/usbip/codec.hpp"
#include "support/byte_queue.hpp"

namespace ovcam::vm::agent {

/// A reply does not say whether data and packet descriptors follow it. That depends on how the
/// kernel made the request, whatever the device's descriptors say, so this reads the requests.
class ReplyFramer {
 public:
  /// Takes the kernel's bytes, in pieces of any size, and gives those that the server is to get
  /// now. This and body_size() throw ProtocolError.
  ///
  /// vhci-hcd can send an unlink ahead of its transfer. The server would answer both, and the
  /// kernel would drop the device for that. So such an unlink waits for its transfer.
  Bytes note_requests(ByteView bytes);

  /// How many bytes the kernel will read after this header of a reply.
  [[nodiscard]] std::size_t body_size(ByteView header);

  /// The requests that have had no reply yet.
  [[nodiscard]] std::size_t pending() const { return transfers_.size() + unlinks_.size(); }

 private:
  struct Transfer {
    bool in = false;
    bool isochronous = false;
  };

  bool take_next(Bytes& out);
  void pass_on(std::size_t count, Bytes& out);
  [[nodiscard]] bool was_submitted(std::uint32_t seqnum) const;

  ByteQueue unread_;
  /// Of the current request's data or descriptors.
  std::size_t to_skip_ = 0;
  /// The last request, if it has a packet count and it is not yet known what follows its data.
  std::optional<usbip::Submit> undecided_;
  std::optional<std::uint32_t> newest_submit_;
  std::vector<usbip::Unlink> early_unlinks_;
  /// Both by sequence number. An unlink has that of its target.
  std::map<std::uint32_t, Transfer> transfers_;
  std::map<std::uint32_t, std::uint32_t> unlinks_;
};

}  // namespace ovcam::vm::agent
