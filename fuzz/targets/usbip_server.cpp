// All that a client may send, from the handshake on, against limits that small inputs reach.
// Input: the clock, the size of a read, that of a write, the time per turn, the packets that the
// device has ready, then the client's bytes.
#include <map>

#include "fuzz/harness/target.hpp"
#include "protocol/usbip/handshake.hpp"
#include "protocol/usbip/session.hpp"
#include "tests/protocol/usbip_messages.hpp"

namespace ovcam::fuzz {
namespace {

std::size_t descriptor_count(const usbip::Submit& submit) {
  const bool is_isochronous =
      submit.endpoint == (TestDevice::iso_in & 0x0f) || submit.endpoint == TestDevice::iso_out;
  return is_isochronous && submit.packet_count != -1
             ? static_cast<std::uint32_t>(submit.packet_count)
             : 0;
}

/// The submits among `requests`, unless two share a seqnum.
std::optional<std::map<std::uint32_t, usbip::Submit>> submits_of(Input requests) {
  std::map<std::uint32_t, usbip::Submit> submits;
  try {
    while (requests.rest().size() >= usbip::header_size) {
      const usbip::Header header = usbip::decode_header(requests.bytes(usbip::header_size));
      if (const auto* submit = std::get_if<usbip::Submit>(&header)) {
        if (!submits.emplace(submit->seqnum, *submit).second) {
          return std::nullopt;
        }
        requests.bytes((submit->in ? 0 : submit->buffer_length) +
                       descriptor_count(*submit) * usbip::packet_descriptor_size);
      }
    }
  } catch (const ProtocolError&) {
    // The server stops there too.
  }
  return submits;
}

/// Reads the replies as Linux does, which finds their lengths through its own requests.
void check_framing(ByteView requests, Input replies) {
  auto submits = submits_of(Input(requests));
  while (submits && !replies.empty()) {
    require(replies.rest().size() >= usbip::header_size, "a reply has a whole header");
    const usbip::Header header = usbip::decode_header(replies.bytes(usbip::header_size));
    if (std::holds_alternative<usbip::UnlinkReply>(header)) {
      continue;
    }
    const auto& reply = std::get<usbip::SubmitReply>(header);
    const auto answered = submits->extract(reply.seqnum);
    require(!answered.empty(), "a reply answers a request, once");
    const usbip::Submit& submit = answered.mapped();
    require(reply.actual_length <= submit.buffer_length, "a reply fits the host's buffer");
    const std::size_t size = (submit.in ? reply.actual_length : 0) +
                             descriptor_count(submit) * usbip::packet_descriptor_size;
    require(replies.bytes(size).size() == size, "a reply has a whole body");
  }
}

server::Limits tight_limits() {
  return {.transfers = {.pending_transfers = 8,
                        .waiting_bytes = 2048,
                        .held_bytes = 1024,
                        .missed_time = std::chrono::milliseconds(100)},
          .packets_per_transfer = 64,
          .stall_time = std::chrono::milliseconds(2000),
          .unsent_bytes = 1024};
}

/// False if the client asks for no device.
bool shake_hands(Input& input, std::size_t piece) {
  usbip::Handshake handshake;
  while (handshake.wanted() > 0 && !input.empty()) {
    handshake.receive(input.bytes(std::min(piece, handshake.wanted())));
  }
  return handshake.wanted() == 0 && handshake.busid();
}

void fuzz_usbip_server(ByteView bytes) {
  Input input(bytes);
  const auto pace = static_cast<Pace>(input.byte() % 3);
  const std::size_t read_size = input.byte() * 8 + 1;
  const std::size_t write_size = input.byte() * 64;
  const std::chrono::milliseconds turn(input.byte() + 1);
  TestDevice device;
  device.ready_until = input.byte() * 4;
  usbip::Session session(device,
                         {pace, tight_limits(), [](usb::TransferStage, const usb::Transfer&) {}});
  session.start([] {});

  ByteView requests;
  Bytes replies;
  try {
    if (!shake_hands(input, read_size)) {
      return;
    }
    requests = input.rest();
    for (WallTime now{}; !session.finished(); now += turn) {
      if (session.wants_input()) {
        input.empty() ? session.end_input() : session.receive(input.bytes(read_size));
      }
      session.advance(now);
      if (const std::size_t count = std::min(write_size, session.output().size()); count > 0) {
        replies.insert(replies.end(), session.output().begin(), session.output().begin() + count);
        session.sent(count);
      }
      const WallTime next = session.next_turn(now);
      require(next != never || session.wants_input() || session.finished(),
              "a session never waits for nothing");
      require(session.memory() < 1 << 20, "a session's memory is bounded");
      now = session.wants_input() || !session.output().empty() || session.finished()
                ? now
                : std::max(now, next);
    }
  } catch (const ProtocolError&) {
    // The connection closes, after the replies that are made.
  } catch (const std::runtime_error& error) {
    require(std::string_view(error.what()) == "the lens fell off", "only the device fails");
  }
  replies.insert(replies.end(), session.output().begin(), session.output().end());
  check_framing(requests, Input(replies));
}

const Target usbip_server_target("usbip_server", fuzz_usbip_server);

}  // namespace
}  // namespace ovcam::fuzz
