// The client against servers that are silent or wrong.
#include <gmock/gmock.h>
#include <sys/socket.h>

#include "host/error.hpp"
#include "host/usbip_client.hpp"
#include "support/random.hpp"

namespace ovcam::host {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

/// A server that has said all that it will say: an import's reply, then `replies`.
struct ScriptedServer {
  explicit ScriptedServer(ByteView replies) {
    std::array<int, 2> ends{};
    ::socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends.data());
    socket = FileDescriptor(ends[0]);
    Bytes script;
    encode(usbip::Operation{usbip::OperationCode::import_reply}, script);
    encode(usbip::DeviceRecord{}, script);
    script.insert(script.end(), replies.begin(), replies.end());
    ::send(socket.get(), script.data(), script.size(), 0);
    client.emplace(Connection(FileDescriptor(ends[1]), "the script", std::chrono::milliseconds(1)),
                   "1-1");
    client->submit_stream(0x81, 2, 10);
  }

  FileDescriptor socket;
  std::optional<UsbipClient> client;
};

Bytes stream_reply(usbip::SubmitReply header, std::uint32_t second_length = 4) {
  Bytes bytes;
  usbip::encode(header, bytes);
  bytes.resize(bytes.size() + header.actual_length, 7);
  usbip::encode(std::vector<usb::IsoPacket>{{0, 10, 3}, {10, 10, second_length}}, bytes);
  return bytes;
}

constexpr usbip::SubmitReply good_reply{.seqnum = 1, .actual_length = 7, .packet_count = 2};

TEST(Client, GivesUpOnASilentServer) {
  ScriptedServer server({});
  EXPECT_THAT([&] { server.client->next_stream(); },
              ThrowsMessage<CameraError>(HasSubstr("the script has not answered")));
  EXPECT_FALSE(server.client->connected());
}

TEST(Client, RefusesRepliesThatDoNotFit) {
  EXPECT_EQ(ScriptedServer(stream_reply(good_reply)).client->next_stream().packets.size(), 2);
  for (const Bytes& reply :
       {stream_reply(good_reply, 5),
        stream_reply({.seqnum = 2, .actual_length = 7, .packet_count = 2}),
        stream_reply({.seqnum = 1, .actual_length = 7, .packet_count = 3}),
        stream_reply({.seqnum = 1, .actual_length = 21, .packet_count = 2}, 18)}) {
    EXPECT_THROW(ScriptedServer(reply).client->next_stream(), ProtocolError);
  }
}

TEST(Client, ADamagedReplyIsAnErrorOrStillAddsUp) {
  Random random(4);
  for (int round = 0; round < 200; ++round) {
    Bytes reply = stream_reply(good_reply);
    reply[random.below(reply.size())] = random.byte();
    ScriptedServer server(reply);
    try {
      const Client::Completion done = server.client->next_stream();
      ASSERT_EQ(done.packets.size(), 2);
      EXPECT_EQ(done.packets[0].actual_length + done.packets[1].actual_length, done.data.size());
    } catch (const ProtocolError&) {
      // Refusing it is right too.
    }
  }
}

}  // namespace
}  // namespace ovcam::host
