#include "runner/vm/agent/reply_framer.hpp"

#include <algorithm>

namespace ovcam::vm::agent {

Bytes ReplyFramer::note_requests(ByteView bytes) {
  Bytes out;
  unread_.append(bytes);
  while (take_next(out)) {
  }
  return out;
}

void ReplyFramer::pass_on(std::size_t count, Bytes& out) {
  const ByteView bytes = unread_.view().first(count);
  out.insert(out.end(), bytes.begin(), bytes.end());
  unread_.consume(count);
}

/// Transfers are sent in the order of their numbers, which wrap around.
bool ReplyFramer::was_submitted(std::uint32_t seqnum) const {
  return newest_submit_ && static_cast<std::int32_t>(*newest_submit_ - seqnum) >= 0;
}

bool ReplyFramer::take_next(Bytes& out) {
  const std::size_t skipped = std::min(to_skip_, unread_.size());
  pass_on(skipped, out);
  to_skip_ -= skipped;
  if (to_skip_ == 0 && !undecided_) {
    const auto due = std::ranges::partition(early_unlinks_, [this](const usbip::Unlink& unlink) {
      return !was_submitted(unlink.target);
    });
    for (const usbip::Unlink& unlink : due) {
      usbip::encode(unlink, out);
    }
    early_unlinks_.erase(due.begin(), due.end());
  }
  if (unread_.size() < (undecided_ ? usbip::packet_descriptor_size : usbip::header_size)) {
    return false;
  }
  if (undecided_) {
    // A driver may leave a packet count in a transfer of another type. Then a header follows,
    // which has the device's ID where a descriptor has its actual length.
    std::vector<usb::IsoPacket> first;
    usbip::decode_packets(unread_.view().first(usbip::packet_descriptor_size), first);
    if (first.front().actual_length != undecided_->devid) {
      transfers_[undecided_->seqnum].isochronous = true;
      to_skip_ = undecided_->packet_count * usbip::packet_descriptor_size;
    }
    undecided_.reset();
    return true;
  }
  const usbip::Header header = usbip::decode_header(unread_.view());
  if (const auto* submit = std::get_if<usbip::Submit>(&header)) {
    newest_submit_ = submit->seqnum;
    transfers_[submit->seqnum] = {.in = submit->in};
    to_skip_ = submit->in ? 0 : submit->buffer_length;
    if (submit->packet_count > 0) {
      undecided_ = *submit;
    }
  } else if (const auto* unlink = std::get_if<usbip::Unlink>(&header)) {
    unlinks_[unlink->seqnum] = unlink->target;
    if (!was_submitted(unlink->target)) {
      early_unlinks_.push_back(*unlink);
      unread_.consume(usbip::header_size);
      return true;
    }
  }
  pass_on(usbip::header_size, out);
  return true;
}

std::size_t ReplyFramer::body_size(ByteView header) {
  const usbip::Header decoded = usbip::decode_header(header);
  if (const auto* reply = std::get_if<usbip::UnlinkReply>(&decoded)) {
    if (const auto unlink = unlinks_.extract(reply->seqnum)) {
      transfers_.erase(unlink.mapped());
    }
    return 0;
  }
  const auto* reply = std::get_if<usbip::SubmitReply>(&decoded);
  const auto found = reply != nullptr ? transfers_.find(reply->seqnum) : transfers_.end();
  if (found == transfers_.end()) {
    throw ProtocolError("the server answered a request that was not made");
  }
  const Transfer transfer = found->second;
  transfers_.erase(found);
  if (undecided_ && undecided_->seqnum == reply->seqnum) {
    undecided_.reset();  // the server has had all of it, so it had no descriptors
  }
  const std::size_t packets = transfer.isochronous ? std::max(reply->packet_count, 0) : 0;
  return (transfer.in ? reply->actual_length : 0) + packets * usbip::packet_descriptor_size;
}

}  // namespace ovcam::vm::agent
