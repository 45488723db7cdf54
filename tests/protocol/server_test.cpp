// What only the server's own interface can show. tests/e2e drives the rest through the program.
#include "protocol/server/server.hpp"

#include <cstdlib>
#include <future>

#include <fcntl.h>
#include <gtest/gtest.h>
#include <sys/socket.h>

#include "protocol/socket.hpp"
#include "support/log.hpp"
#include "tests/protocol/usbip_messages.hpp"

namespace {

std::atomic<long> allocations_by_other_threads = 0;
thread_local bool is_test_thread = false;

}  // namespace

[[gnu::noinline]] void* operator new(std::size_t size, const std::nothrow_t&) noexcept {
  allocations_by_other_threads += is_test_thread ? 0 : 1;
  return std::malloc(size);
}
void* operator new(std::size_t size) {
  return operator new(size, std::nothrow);
}
[[gnu::noinline]] void operator delete(void* block) noexcept {
  std::free(block);
}
void operator delete(void* block, std::size_t) noexcept {
  operator delete(block);
}

namespace ovcam::usbip {
namespace {

using namespace std::chrono_literals;
using server::Server;

class BlockingHost {
 public:
  explicit BlockingHost(const Server& server) : socket_(connect_to(server.address(), 60s)) {
    ::fcntl(socket_.get(), F_SETFL, 0);
    tune_connection(socket_.get(), 60s);
  }
  BlockingHost(const Server& server, const std::string& busid) : BlockingHost(server) {
    Bytes request;
    encode(Operation{OperationCode::import}, request);
    encode_busid(busid, request);
    send(request);
    EXPECT_EQ(receive(operation_size + record_size), operation_size + record_size);
  }

  void send(ByteView bytes) { ::send(socket_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL); }
  /// Fewer bytes than `count` mean that the server has closed.
  std::size_t receive(std::size_t count) {
    Bytes bytes(count);
    return std::max<ssize_t>(::recv(socket_.get(), bytes.data(), count, MSG_WAITALL), 0);
  }

 private:
  FileDescriptor socket_;
};

Server::Options on_free_port(Pace pace = Pace::fast) {
  return {.listen = {"127.0.0.1", 0}, .pace = pace};
}

TEST(Server, SteadyStreamingAllocatesNothing) {
  is_test_thread = true;
  for (const Pace pace : {Pace::fast, Pace::paced}) {
    TestDevice device;
    Server server(on_free_port(pace), {&device});
    BlockingHost host(server, "1-1");
    const std::uint32_t packets = pace == Pace::fast ? 100 : 2;
    const auto allocations_in = [&](int rounds) {
      const long before = allocations_by_other_threads;
      for (int round = 0; round < rounds; ++round) {
        host.send(stream_message(1, packets));
        host.receive(header_size + packets * (device.packet_size + packet_descriptor_size));
        host.send(ask_message(2, Ask::packet_count));
        host.receive(header_size + 1);
      }
      return allocations_by_other_threads - before;
    };
    EXPECT_GT(allocations_in(10), 0);
    // A buffer may see its first use late, on a loaded machine, but it grows only once.
    EXPECT_EQ(std::min({allocations_in(20), allocations_in(20), allocations_in(20)}), 0);
  }
}

TEST(Server, WaitsUntilADepartedHostsRequestsHaveTakenEffect) {
  TestDevice device;
  Server server(on_free_port(Pace::paced), {&device});
  {
    BlockingHost host(server, "1-1");
    EXPECT_FALSE(server.wait_until_detached(1ms));
    for (std::uint32_t seqnum = 1; seqnum <= 20; ++seqnum) {
      host.send(stream_message(seqnum, 100));
    }
  }
  ASSERT_TRUE(server.wait_until_detached(60s));
  EXPECT_FALSE(device.attached);
  EXPECT_EQ(device.packets, 2000);
}

TEST(Server, ADeviceThatThrowsLosesOnlyItsOwnHost) {
  TestDevice failing;
  TestDevice sound;
  std::promise<std::string> report;
  Server::Options options = on_free_port();
  options.threads = 1;
  options.on_device_failure = [&](const std::string& busid, const std::string& reason) {
    report.set_value(busid + ": " + reason);
  };
  Server server(options, {&sound, &failing});
  BlockingHost first(server, "1-1");
  BlockingHost second(server, "1-2");
  second.send(ask_message(1, Ask::fail));
  EXPECT_EQ(second.receive(1), 0);
  EXPECT_EQ(report.get_future().get(), "1-2: the lens fell off");
  first.send(ask_message(1, Ask::packet_count));
  EXPECT_EQ(first.receive(header_size + 1), header_size + 1);
  server.stop();
  EXPECT_FALSE(sound.attached || failing.attached);
}

TEST(Server, AnyThreadMayUnplugAnIdleDevice) {
  TestDevice device;
  Server server(on_free_port(), {&device});
  BlockingHost host(server, "1-1");
  ASSERT_TRUE(device.attached);
  device.port.unplug();
  EXPECT_EQ(host.receive(1), 0);
  EXPECT_TRUE(server.wait_until_detached(60s));
}

TEST(ServerDeathTest, WarnsOfAnAddressThatOthersCanReach) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  const auto serve = [] {
    ListeningSocket socket = listen_on({}, "--listen");
    socket.address.host = "0.0.0.0";  // in name only
    Server(std::move(socket), {}, {}).stop();
    log::flush();
    std::_Exit(0);
  };
  EXPECT_EXIT(serve(), testing::ExitedWithCode(0), "warning: USB/IP has no authentication");
}

TEST(Server, ClosesAConnectionThatAsksForNothing) {
  TestDevice device;
  Server::Options options = on_free_port();
  options.limits.handshake_time = 10ms;
  const Server server(options, {&device});
  EXPECT_EQ(BlockingHost(server).receive(1), 0);
}

TEST(Server, ClosesAConnectionThatOutgrowsTheSharedMemory) {
  TestDevice device;
  Server::Options options = on_free_port();
  options.limits.shared_memory = 0;
  device.packet_size = 1000;
  const Server server(options, {&device});
  BlockingHost host(server, "1-1");
  host.send(stream_message(1, 32));
  constexpr std::size_t reply_size = header_size + 32 * (1000 + packet_descriptor_size);
  EXPECT_EQ(host.receive(reply_size), reply_size);
  host.send(stream_message(2, 1000));
  EXPECT_EQ(host.receive(1), 0);
}

}  // namespace
}  // namespace ovcam::usbip
