// All that a server may send to `ovcam capture`.
// Input: what the client does (list, stream alone, or the whole driver), then the server's bytes.
#include "host/usbip_client.hpp"

#include <array>

#include <sys/socket.h>

#include "fuzz/harness/target.hpp"
#include "host/driver.hpp"

namespace ovcam::fuzz {
namespace {

/// Its other end has sent `bytes` and left.
host::Connection replaying(ByteView bytes) {
  std::array<int, 2> ends{};
  require(::socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends.data()) == 0,
          "no descriptor leaks");
  const FileDescriptor server(ends[1]);
  std::ignore = ::write(server.get(), bytes.data(), bytes.size());
  return {FileDescriptor(ends[0]), "the fuzzer", std::chrono::milliseconds(0)};
}

void poll_until_it_fails(host::FrameStream& stream, Size size) {
  for (Picture picture;;) {
    require(!stream.poll(picture) || picture.size() == size, "a picture has the size asked for");
  }
}

void fuzz_usbip_client(ByteView bytes) {
  Input input(bytes);
  const int job = input.byte() % 3;
  try {
    if (job == 0) {
      std::ignore = host::list_devices(replaying(input.rest()));
      return;
    }
    host::UsbipClient client(replaying(input.rest()), "1-1");
    if (job == 1) {
      constexpr Size tiny{16, 16};
      host::FrameStream stream(client, 33, {tiny, host::Sampling::yuv420, true});
      poll_until_it_fails(stream, tiny);
    }
    host::Driver driver(client);
    poll_until_it_fails(driver.start(driver.largest_size(), true), driver.largest_size());
  } catch (const host::CameraError&) {
    // Every input ends so, unless it breaks the protocol first.
  } catch (const ProtocolError&) {
    // Likewise a good answer.
  }
}

const Target usbip_client_target("usbip_client", fuzz_usbip_client);

}  // namespace
}  // namespace ovcam::fuzz
