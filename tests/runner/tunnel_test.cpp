#include "runner/vm/link/tunnel.hpp"

#include <future>

#include <gmock/gmock.h>
#include <sys/socket.h>

#include "runner/vm/link/archive.hpp"
#include "runner/vm/link/orders.hpp"
#include "support/random.hpp"

namespace ovcam::vm {
namespace {

/// Both ends of a tunnel, in one process.
class TunnelTest : public testing::Test {
 protected:
  TunnelTest() {
    host_.set_acceptor([this](std::string_view service) -> Tunnel::End {
      if (service == "absent") {
        return {};
      }
      auto [servers, tunnels] = socket_pair();
      accepted_.set_value(std::move(servers));
      return {std::move(tunnels)};
    });
  }

  FileDescriptor open(std::string_view service, std::shared_ptr<Tunnel::Filter> filter = nullptr) {
    auto [clients, tunnels] = socket_pair();
    guest_.open(service, {std::move(tunnels), std::move(filter)});
    return std::move(clients);
  }

  /// The client's socket and the server's.
  std::pair<FileDescriptor, FileDescriptor> connect(std::shared_ptr<Tunnel::Filter> filter = {}) {
    accepted_ = {};
    auto server = accepted_.get_future();
    FileDescriptor client = open("echo", std::move(filter));
    return {std::move(client), server.get()};
  }

  std::pair<FileDescriptor, FileDescriptor> line_ = socket_pair(SOCK_NONBLOCK);
  std::promise<FileDescriptor> accepted_;
  Tunnel host_{line_.first.get()};
  Tunnel guest_{line_.second.get()};
};

bool is_at_end(const FileDescriptor& socket) {
  char letter = 0;
  return ::read(socket.get(), &letter, 1) == 0;
}

TEST_F(TunnelTest, CarriesFarMoreThanItsWindowAndThenTheEnd) {
  auto [client, server] = connect();
  Bytes sent(5 << 20);
  Random random(1);
  std::ranges::generate(sent, [&random] { return random.byte(); });
  const std::jthread writer([&sent, socket = std::move(server)] { socket.write_all(sent); });
  Bytes received(sent.size());
  ASSERT_TRUE(client.read_exactly(received));
  EXPECT_TRUE(received == sent);
  EXPECT_TRUE(is_at_end(client));
}

TEST_F(TunnelTest, AConnectionThatNobodyReadsHoldsUpOnlyItsWriter) {
  auto [idle, flooding] = connect();
  const auto [client, server] = connect();
  const Bytes block(65536);
  std::size_t taken = 0;
  // Each round trip lets both ends catch up, so the writer stops only for want of credit.
  for (int refusals = 0; refusals < 20;) {
    const ssize_t count = ::send(flooding.get(), block.data(), block.size(), MSG_DONTWAIT);
    taken += std::max<ssize_t>(count, 0);
    refusals = count < 0 ? refusals + 1 : 0;
    ASSERT_TRUE(write_message(client, 7));
    ASSERT_EQ(read_message<int>(server), 7);
    ASSERT_LT(taken, 4U << 20);
  }
}

TEST_F(TunnelTest, TheReplyStillComesAfterTheClientHasFinishedSending) {
  const auto [client, server] = connect();
  ::shutdown(client.get(), SHUT_WR);
  ASSERT_TRUE(is_at_end(server));
  ASSERT_TRUE(write_message(server, std::string("late")));
  EXPECT_EQ(read_message<std::string>(client), "late");
}

TEST_F(TunnelTest, AFilterHearsWhichEndClosedFirst) {
  struct Listener : Tunnel::Filter {
    void ended(bool by_other_end) override { result.set_value(by_other_end); }
    std::promise<bool> result;
  };
  for (const bool server_closes : {true, false}) {
    const auto listener = std::make_shared<Listener>();
    auto [client, server] = connect(listener);
    (server_closes ? server : client) = {};
    EXPECT_EQ(listener->result.get_future().get(), server_closes);
  }
}

TEST_F(TunnelTest, AnUnknownServiceAndTheEndOfAJobCloseConnections) {
  EXPECT_TRUE(is_at_end(open("absent")));
  const auto [client, server] = connect();
  host_.set_acceptor(nullptr);
  EXPECT_TRUE(is_at_end(client));
  EXPECT_TRUE(is_at_end(server));
}

TEST(Archive, AMessageIsTakenOnceItIsWholeAndADamagedOneIsDropped) {
  std::string damaged = encode_message(GuestFile{"lost", ""});
  damaged[sizeof(archive::Length) + 3] = '\x7f';  // the length of its path
  ByteQueue queue;
  for (const char letter : damaged + encode_message(GuestFile{"a", std::string("b\0c", 3)})) {
    EXPECT_FALSE(take_message<GuestFile>(queue));
    queue.append(Bytes{static_cast<std::uint8_t>(letter)});
  }
  const GuestFile file = take_message<GuestFile>(queue).value_or(GuestFile());
  EXPECT_EQ(file.path, "a");
  EXPECT_EQ(file.content, std::string("b\0c", 3));
  EXPECT_TRUE(queue.empty());
}

}  // namespace
}  // namespace ovcam::vm
