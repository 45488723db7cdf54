#include "runner/vm/agent/reply_framer.hpp"

#include <gtest/gtest.h>

namespace ovcam::vm::agent {
namespace {

constexpr std::uint32_t camera_id = 0x10002;

Bytes message_of(const usbip::Header& header) {
  Bytes bytes;
  usbip::encode(header, bytes);
  return bytes;
}

class Framer : public testing::Test {
 protected:
  /// A byte at a time.
  void submit(usbip::Submit request, std::size_t descriptors = 0) {
    request.devid = camera_id;
    Bytes bytes = message_of(request);
    bytes.resize(bytes.size() + (request.in ? 0 : request.buffer_length), 0xff);
    usbip::encode(std::vector<usb::IsoPacket>(descriptors), bytes);
    for (const std::uint8_t& byte : bytes) {
      framer.note_requests({&byte, 1});
    }
  }

  std::size_t body_of(const usbip::SubmitReply& reply) {
    return framer.body_size(message_of(reply));
  }

  ReplyFramer framer;
};

TEST_F(Framer, DataFollowsOnlyTheReplyToARead) {
  submit({.seqnum = 1, .buffer_length = 5});
  submit({.seqnum = 2, .in = true, .buffer_length = 9});
  EXPECT_EQ(body_of({.seqnum = 2, .actual_length = 7}), 7);
  EXPECT_EQ(body_of({.seqnum = 1, .actual_length = 5}), 0);
  EXPECT_EQ(framer.pending(), 0);
}

TEST_F(Framer, DescriptorsFollowOnlyIfTheRequestHadThem) {
  submit({.seqnum = 1, .in = true, .endpoint = 2, .packet_count = 3}, 3);
  submit({.seqnum = 2, .in = true, .endpoint = 1, .packet_count = 3});
  submit({.seqnum = 3, .in = true, .endpoint = 1, .packet_count = 3});
  EXPECT_EQ(body_of({.seqnum = 1, .actual_length = 100, .packet_count = 3}), 100 + 3 * 16);
  EXPECT_EQ(body_of({.seqnum = 2, .actual_length = 100, .packet_count = 3}), 100);
  EXPECT_EQ(body_of({.seqnum = 3, .actual_length = 100, .packet_count = 3}), 100);
}

TEST_F(Framer, AnUnlinkedTransferIsForgotten) {
  submit({.seqnum = 1, .in = true});
  framer.note_requests(message_of(usbip::Unlink{2, camera_id, 1}));
  EXPECT_EQ(framer.body_size(message_of(usbip::UnlinkReply{2})), 0);
  EXPECT_EQ(framer.pending(), 0);
  EXPECT_THROW(body_of({.seqnum = 1}), ProtocolError);
}

TEST_F(Framer, AnUnlinkThatComesAheadOfItsTransferWaitsForIt) {
  const Bytes unlink = message_of(usbip::Unlink{3, camera_id, 2});
  Bytes transfer =
      message_of(usbip::Submit{.seqnum = 2, .devid = camera_id, .in = true, .packet_count = 2});
  usbip::encode(std::vector<usb::IsoPacket>(2), transfer);
  submit({.seqnum = 1, .in = true});
  EXPECT_TRUE(framer.note_requests(unlink).empty());

  Bytes both = transfer;
  both.insert(both.end(), unlink.begin(), unlink.end());
  EXPECT_EQ(framer.note_requests(transfer), both);
  const Bytes in_order = message_of(usbip::Unlink{4, camera_id, 1});
  EXPECT_EQ(framer.note_requests(in_order), in_order);
}

}  // namespace
}  // namespace ovcam::vm::agent
