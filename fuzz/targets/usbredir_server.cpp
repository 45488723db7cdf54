// All that a guest may send over usbredir, against limits that small inputs reach.
// Input: the device's speed, the size of a read, that of a write, the time per turn, then the
// guest's bytes.
#include "fuzz/harness/target.hpp"
#include "protocol/error.hpp"
#include "protocol/usbredir/session.hpp"
#include "tests/protocol/test_device.hpp"

namespace ovcam::fuzz {
namespace {

void fuzz_usbredir_server(ByteView bytes) {
  Input input(bytes);
  TestDevice device(input.byte() % 2 == 0 ? usb::Speed::full : usb::Speed::high);
  const std::size_t read_size = input.byte() * 8 + 1;
  const std::size_t write_size = input.byte() * 64;
  const std::chrono::milliseconds turn(input.byte() % 16 + 1);
  const server::Limits limits{.transfers = {.pending_transfers = 8, .waiting_bytes = 2048},
                              .in_transfer_bytes = 4096,
                              .stall_time = std::chrono::milliseconds(2000),
                              .unsent_bytes = 1024};
  usbredir::Session session(device, {.limits = limits});
  session.start([] {});
  try {
    for (WallTime now{}; !session.finished(); now += turn) {
      if (session.wants_input()) {
        input.empty() ? session.end_input() : session.receive(input.bytes(read_size));
      }
      session.advance(now);
      session.sent(std::min(write_size, session.output().size()));
      const WallTime next = session.next_turn(now);
      require(
          next != never || session.wants_input() || session.finished() || !session.output().empty(),
          "a session never waits for nothing");
      require(session.memory() < 2 << 20, "a session's memory is bounded");
      require(now < WallTime{} + std::chrono::hours(1), "a session ends once its guest has gone");
      // A guest that takes nothing is not heard either, and has to be cut off.
      if (write_size == 0 && now > WallTime{} + limits.stall_time) {
        session.end_output();
      }
    }
  } catch (const ProtocolError&) {
    // The connection closes.
  } catch (const std::runtime_error& error) {
    require(std::string_view(error.what()) == "the lens fell off", "only the device fails");
  }
  session.detach();
  require(!device.attached, "the device is free again");
}

const Target usbredir_server_target("usbredir_server", fuzz_usbredir_server);

}  // namespace
}  // namespace ovcam::fuzz
