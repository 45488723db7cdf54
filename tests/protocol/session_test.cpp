#include "protocol/usbip/session.hpp"

#include <gmock/gmock.h>

#include "support/random.hpp"
#include "tests/protocol/usbip_messages.hpp"

namespace ovcam::usbip {
namespace {

using server::Limits;

using std::chrono::milliseconds;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

struct Answer {
  std::uint32_t seqnum = 0;
  long at_ms = 0;
  usb::Status status = usb::Status::ok;
  Bytes data;
  std::vector<usb::IsoPacket> packets;
};

/// A host with a clock of its own, which wakes the session only when it asks.
class Bench {
 public:
  explicit Bench(Pace pace, Limits limits = {}) : session(device, {pace, limits}) {
    session.start([] {});
  }

  void send(ByteView message) {
    session.receive(message);
    wake_ = now_;
  }

  void run(long duration_ms) {
    const WallTime end = now_ + milliseconds(duration_ms);
    while (wake_ <= end && !session.finished()) {
      now_ = std::max(now_, wake_);
      session.advance(now_);
      while (reads && !session.output().empty()) {
        read_answer();
      }
      wake_ = session.next_turn(now_);
    }
    now_ = end;
  }

  /// The server's thread does not run for a while.
  void starve(long duration_ms) { now_ += milliseconds(duration_ms); }
  [[nodiscard]] bool idle() const { return wake_ == never; }

  /// Such as "2@32", for seqnum 2 at 32 ms, with the status if it is not 0.
  [[nodiscard]] std::string timeline() const {
    std::string text;
    for (const Answer& answer : answers) {
      const int status = static_cast<int>(answer.status);
      text += (text.empty() ? "" : " ") + std::to_string(answer.seqnum) + "@" +
              std::to_string(answer.at_ms) + (status != 0 ? ":" + std::to_string(status) : "");
    }
    return text;
  }

  TestDevice device;
  Session session;
  std::vector<Answer> answers;
  bool reads = true;

 private:
  void read_answer() {
    const ByteView output = session.output();
    const Header header = decode_header(output);
    Answer answer{.at_ms = (now_ - start_) / milliseconds(1)};
    if (const auto* reply = std::get_if<SubmitReply>(&header)) {
      answer.seqnum = reply->seqnum;
      answer.status = reply->status;
      const ByteView data = output.subspan(header_size, reply->actual_length);
      answer.data.assign(data.begin(), data.end());
      decode_packets(
          output.subspan(header_size + data.size(), reply->packet_count * packet_descriptor_size),
          answer.packets);
    } else {
      answer.seqnum = std::get<UnlinkReply>(header).seqnum;
      answer.status = std::get<UnlinkReply>(header).status;
    }
    session.sent(header_size + answer.data.size() + answer.packets.size() * packet_descriptor_size);
    answers.push_back(std::move(answer));
  }

  WallTime start_{std::chrono::hours(1)};
  WallTime now_ = start_;
  WallTime wake_ = never;
};

Bytes unlink_message(std::uint32_t seqnum, std::uint32_t target) {
  return bytes_of(Unlink{seqnum, 0, target});
}

TEST(Session, PacingDelaysOnlyTheReplyOfAStream) {
  Bench bench(Pace::paced);
  bench.send(stream_message(1, 32));
  bench.send(stream_message(2, 32));
  bench.send(ask_message(3, Ask::packet_count));
  bench.run(100);
  EXPECT_EQ(bench.timeline(), "3@0 1@32 2@64");
  EXPECT_THAT(bench.answers[0].data, ElementsAre(64));
  EXPECT_TRUE(bench.idle());
}

TEST(Session, TenMinutesOfAPromptHostDoNotDrift) {
  Bench bench(Pace::paced);
  bench.device.packet_size = 0;
  for (std::uint32_t seqnum = 1; seqnum <= 600; ++seqnum) {
    bench.send(stream_message(seqnum, 1000, 0));
    bench.run(seqnum == 1 ? 1003 : 1000);  // each request comes 3 ms after the last reply
    bench.answers.back().packets = {};
  }
  EXPECT_EQ(bench.answers.back().at_ms, 600'000);
}

TEST(Session, PacedWaitsForASlowHostAndFreeDoesNot) {
  for (const Pace pace : {Pace::paced, Pace::free}) {
    Bench bench(pace);
    bench.send(stream_message(1, 10));
    bench.run(110);
    bench.send(stream_message(2, 10));
    bench.run(60'010);
    EXPECT_EQ(bench.device.missed, pace == Pace::free ? 100 : 0);
    bench.send(stream_message(3, 10));
    bench.run(10);
    EXPECT_EQ(bench.device.missed,
              pace == Pace::free ? 100 + Limits().transfers.missed_time.count() : 0);
    EXPECT_EQ(bench.timeline(), "1@10 2@120 3@60130");
  }
}

TEST(Session, NeitherALateServerNorAStoppedStreamMissesPackets) {
  Bench bench(Pace::free);
  bench.send(stream_message(1, 50));
  bench.run(0);
  bench.starve(80);
  bench.run(0);
  bench.send(stream_message(2, 50));
  bench.run(20);
  bench.send(bytes_of(Submit{.seqnum = 3, .setup = {0x01, 11}}));
  bench.run(900);
  bench.send(stream_message(4, 50));
  bench.run(50);
  EXPECT_EQ(bench.timeline(), "1@80 2@100 3@100 4@1050");
  EXPECT_EQ(bench.device.missed, 0);
}

TEST(Session, AnUnlinkedTransferHasUsedItsTimeAndNeverCompletes) {
  Bench bench(Pace::paced);
  bench.send(stream_message(1, 10));
  bench.send(stream_message(2, 20));
  bench.send(stream_message(3, 30));
  bench.run(15);
  bench.send(unlink_message(4, 1));
  bench.send(unlink_message(5, 2));
  bench.run(100);
  EXPECT_EQ(bench.timeline(), "1@10 4@15 5@15:-104 3@60");
  EXPECT_EQ(bench.answers.back().data.front(), 30);
}

TEST(Session, DelayedControlRepliesKeepTheirOrderAndHungOnesCanBeUnlinked) {
  Bench bench(Pace::fast);
  bench.send(ask_message(1, Ask::hang));
  bench.send(ask_message(2, Ask::delay, 40));
  bench.send(ask_message(3, Ask::packet_count));
  bench.send(stream_message(4, 5));
  bench.run(1000);
  bench.send(unlink_message(5, 1));
  bench.run(0);
  EXPECT_EQ(bench.timeline(), "4@0 2@40 3@40 5@1000:-104");
}

TEST(Session, RequestsKeepTheirOrderBehindAPictureThatIsSoonReady) {
  Bench bench(Pace::fast);
  bench.device.ready_until = 3;
  bench.send(stream_message(1, 8));
  bench.send(ask_message(2, Ask::packet_count));
  bench.run(200);
  EXPECT_EQ(bench.timeline(), "");
  bench.device.ready_until = 100;
  bench.run(20);
  ASSERT_EQ(bench.answers.size(), 2);
  EXPECT_THAT(bench.answers[1].data, ElementsAre(8));
}

TEST(Session, ControlAndUnlinksOvertakeAPictureThatIsNeverReady) {
  Bench bench(Pace::paced);
  bench.device.ready_until = 3;
  bench.send(stream_message(1, 8));
  bench.send(stream_message(2, 8));
  bench.send(ask_message(3, Ask::packet_count));
  bench.run(100);
  bench.send(unlink_message(4, 2));
  bench.send(unlink_message(5, 1));
  bench.run(1000);
  EXPECT_EQ(bench.timeline(), "3@250 4@350:-104 5@350:-104");
  EXPECT_EQ(bench.device.overtakings, 3);
  EXPECT_TRUE(bench.idle());
}

TEST(Session, ALongTransferIsMadeInSlices) {
  Bench bench(Pace::fast);
  bench.session.receive(stream_message(1, 1000));
  bench.session.advance({});
  EXPECT_LE(bench.device.packets, usb::TransferEngine::slice);
  EXPECT_EQ(bench.session.next_turn({}), WallTime{});
}

TEST(Session, AFailedTransferIsPacedAndKeepsEveryDescriptor) {
  Bench bench(Pace::paced);
  bench.send(stream_message(1, 2, 4));
  bench.run(2);
  bench.device.transfer_status = usb::Status::protocol;
  bench.send(stream_message(2, 3, 100));
  bench.run(10);
  EXPECT_EQ(bench.timeline(), "1@2 2@5:-71");
  EXPECT_EQ(bench.answers[0].packets.at(1), (usb::IsoPacket{4, 4, 4, usb::Status::babble}));
  EXPECT_EQ(bench.answers[1].packets.at(2), (usb::IsoPacket{200, 100, 0, usb::Status::protocol}));
}

TEST(Session, PortRequestsBecomeBusSignals) {
  Bench bench(Pace::fast);
  for (const usb::Setup& setup : {usb::Setup{0x23, 3, 4, 1}, {0x23, 3, 2, 1}, {0x23, 1, 2, 1}}) {
    bench.send(bytes_of(Submit{.setup = setup}));
  }
  bench.run(0);
  EXPECT_THAT(bench.device.signals,
              ElementsAre(usb::BusSignal::reset, usb::BusSignal::suspend, usb::BusSignal::resume));
}

TEST(Session, AnUnplugSendsWhatIsMadeAndMakesNothingMore) {
  Bench bench(Pace::paced);
  bench.send(stream_message(1, 10));
  bench.send(ask_message(2, Ask::unplug));
  bench.send(stream_message(3, 10));
  bench.run(0);
  EXPECT_EQ(bench.timeline(), "2@0 1@0");
  EXPECT_EQ(bench.device.packets, 10);
  EXPECT_TRUE(bench.session.finished());
}

TEST(Session, AllThatADepartedHostSentTakesEffect) {
  Bench bench(Pace::paced);
  bench.reads = false;
  bench.device.packet_size = 1000;
  for (std::uint32_t seqnum = 1; seqnum <= 5; ++seqnum) {
    bench.send(stream_message(seqnum, 1000));
  }
  bench.session.end_input();
  bench.session.end_output();
  bench.run(0);
  EXPECT_EQ(bench.device.packets, 5000);
  EXPECT_TRUE(bench.session.finished());
}

TEST(Session, AHostThatStopsReadingCostsLittleAndIsClosed) {
  Bench bench(Pace::fast);
  bench.reads = false;
  bench.device.packet_size = 1000;
  for (std::uint32_t seqnum = 1; seqnum <= 200; ++seqnum) {
    bench.send(stream_message(seqnum, 32));
  }
  bench.run(59'000);
  EXPECT_FALSE(bench.session.wants_input());
  EXPECT_LT(bench.session.memory(), 1 << 20);
  EXPECT_THAT([&] { bench.run(2'000); }, ThrowsMessage<ProtocolError>(HasSubstr("reading")));
}

TEST(Session, AHostThatStopsInAMessageIsClosed) {
  Bench bench(Pace::fast);
  bench.send(ByteView(stream_message(1, 32)).first(60));
  bench.run(59'000);
  EXPECT_THAT([&] { bench.run(2'000); }, ThrowsMessage<ProtocolError>(HasSubstr("middle")));
}

TEST(Session, PendingTransfersAreLimitedButCanAllBeUnlinked) {
  Bench bench(Pace::fast, {.transfers = {.pending_transfers = 2}});
  for (const Bytes& message : {ask_message(1, Ask::hang), ask_message(2, Ask::hang),
                               unlink_message(3, 1), ask_message(4, Ask::hang)}) {
    bench.send(message);
  }
  bench.run(0);
  EXPECT_EQ(bench.timeline(), "3@0:-104");
  bench.send(ask_message(5, Ask::hang));
  EXPECT_THAT([&] { bench.run(0); }, ThrowsMessage<ProtocolError>(HasSubstr("3 transfers")));
}

TEST(Session, DamagedRequestsEndInAnswersOrAProtocolError) {
  int refused = 0;
  constexpr int rounds = 300;
  for (int seed = 0; seed < rounds; ++seed) {
    Random random(seed);
    Bench bench(static_cast<Pace>(seed % 3));
    bench.reads = false;
    try {
      for (std::uint32_t seqnum = 1; seqnum < 8; ++seqnum) {
        Bytes message = std::array{stream_message(seqnum, 3), ask_message(seqnum, Ask::delay, 5),
                                   unlink_message(seqnum, seqnum - 1)}[random.below(3)];
        message[random.below(message.size())] ^= random.below(2) << (3 + random.below(5));
        bench.send(message);
        bench.run(random.below(5));
      }
      bench.session.end_input();
      bench.session.end_output();
      bench.send({});
      bench.run(0);
      EXPECT_TRUE(bench.session.finished()) << "seed " << seed;
    } catch (const ProtocolError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, rounds / 10);
  EXPECT_LT(refused, rounds * 9 / 10);
}

}  // namespace
}  // namespace ovcam::usbip
