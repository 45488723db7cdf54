// The engine with no wire. session_test.cpp has the pacing of a full-speed stream, through USB/IP.
#include "protocol/usb/transfer_engine.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include "tests/protocol/test_device.hpp"

namespace ovcam::usb {
namespace {

using namespace std::chrono_literals;

/// A host with a clock of its own, which advances the engine only when that asks.
class EngineHost : private Transport {
 public:
  explicit EngineHost(Pace pace = Pace::paced, bool exported = true)
      : engine(device, *this, {.pace = pace, .exported = exported, .host_is_idle = &is_idle}) {
    engine.attach([this] { wake_ = now_; });
  }

  void submit(Submission submission, const Bytes& data = {},
              const std::vector<IsoPacket>& packets = {}) {
    submission.id = ++last_id_;
    engine.submit(submission, data, packets, now_);
    wake_ = now_;
  }
  void read(std::uint8_t endpoint, std::uint32_t length, std::uint32_t flags = 0) {
    const auto type =
        endpoint == TestDevice::bulk_in ? TransferType::bulk : TransferType::interrupt;
    submit({.endpoint = endpoint, .type = type, .length = length, .flags = flags});
  }
  void write(const Bytes& data) {
    const auto length = static_cast<std::uint32_t>(data.size());
    submit({.endpoint = TestDevice::bulk_out, .type = TransferType::bulk, .length = length}, data);
  }
  void stream(std::uint32_t count, std::uint8_t endpoint = TestDevice::iso_in) {
    const std::vector<IsoPacket> packets(count, {0, 3072});
    submit({.endpoint = endpoint, .type = TransferType::isochronous, .length = count * 3072}, {},
           packets);
  }
  void request(const Setup& setup) {
    submit({.endpoint = static_cast<std::uint8_t>(setup.request_type & direction_in),
            .length = setup.length,
            .setup = setup});
  }
  void cancel(std::uint32_t id) {
    engine.cancel(id, id, now_);
    wake_ = now_;
  }

  /// What ends in that time, as "ID@MICROSECONDS", with the status if it is not 0.
  std::string run(std::chrono::microseconds duration = 0us) {
    const WallTime end = now_ + duration;
    while (wake_ <= end) {
      now_ = std::max(now_, wake_);
      engine.advance(now_);
      wake_ = engine.next_turn(now_);
    }
    now_ = end;
    return fmt::to_string(fmt::join(std::exchange(ended_, {}), " "));
  }
  [[nodiscard]] bool sleeps() const { return wake_ == never; }
  [[nodiscard]] Bytes data_of(std::uint64_t id) const {
    const ByteView data = done.at(id).in_data();
    return {data.begin(), data.end()};
  }

  std::atomic<bool> is_idle = false;
  TestDevice device{Speed::high};
  TransferEngine engine;
  std::map<std::uint64_t, Transfer> done;

 private:
  bool fetch_request(WallTime /*now*/) override { return false; }
  [[nodiscard]] bool congested() const override { return false; }
  void completed(const Transfer& transfer) override {
    done[transfer.id] = transfer;
    const int status = static_cast<int>(transfer.status);
    ended_.push_back(fmt::format("{}@{}{}", transfer.id, (now_ - WallTime{}) / 1us,
                                 status != 0 ? fmt::format(":{}", status) : ""));
  }
  void cancelled(std::uint32_t tag, bool was_pending) override {
    ended_.push_back(fmt::format("{}:{}", tag, was_pending ? "cancelled" : "unknown"));
  }

  WallTime now_;
  WallTime wake_ = never;
  std::uint64_t last_id_ = 0;
  std::vector<std::string> ended_;
};

TEST(TransferEngine, PacesAHighSpeedStreamByMicroframes) {
  EngineHost host;
  host.device.packet_size = 3072;
  host.stream(8);
  host.stream(20);
  EXPECT_EQ(host.run(10ms), "1@1000 2@3500");
  EXPECT_EQ(host.done.at(2).start_frame, 8);
  EXPECT_EQ(host.data_of(2).size(), 20 * 3072);
  EXPECT_EQ(host.data_of(2).back(), 27);
}

TEST(TransferEngine, AnIdleHostGetsOneTransferEarlyForEachThatItSubmits) {
  EngineHost host;
  host.is_idle = true;
  for (int transfer = 0; transfer < 3; ++transfer) {
    host.stream(80);
  }
  EXPECT_EQ(host.run(11ms), "1@10000");  // the first shows how many it keeps in flight
  host.stream(80);
  EXPECT_EQ(host.run(1ms), "2@11000");
  host.is_idle = false;
  host.stream(80);
  EXPECT_EQ(host.run(40ms), "3@21000 4@31000 5@41000");
}

TEST(TransferEngine, TheFreeClockMissesMicroframes) {
  EngineHost host(Pace::free);
  host.stream(8);
  host.run(3ms);
  host.stream(8);
  EXPECT_EQ(host.run(10ms), "2@4000");
  EXPECT_EQ(host.device.missed, 16);
  EXPECT_EQ(host.done.at(2).start_frame, 24);
}

TEST(TransferEngine, EachIsochronousEndpointHasItsOwnPace) {
  EngineHost host;
  host.request({0x01, 11, 1, 0});
  host.stream(80);
  host.submit({.endpoint = TestDevice::iso_out, .type = TransferType::isochronous, .length = 5},
              {1, 2, 0, 3, 4}, {{0, 2}, {3, 2}});
  EXPECT_EQ(host.run(20ms), "1@0 3@500 2@10000");
  EXPECT_THAT(host.device.stored, testing::ElementsAre(Bytes{1, 2}, Bytes{3, 4}));
}

TEST(TransferEngine, BulkDataGoesInPacketsAndEndsWithAShortOne) {
  EngineHost host;
  host.write(Bytes(150, 7));
  host.read(TestDevice::bulk_in, 64);
  host.read(TestDevice::bulk_in, 1000);
  host.write({});
  host.read(TestDevice::bulk_in, 10, short_is_error);
  host.write(Bytes(20, 7));
  host.read(TestDevice::bulk_in, 10);
  EXPECT_EQ(host.run(), "1@0 2@0 3@0 4@0 5@0:-121 6@0 7@0:-75");
  EXPECT_EQ(host.data_of(2), Bytes(64, 7));
  EXPECT_EQ(host.data_of(3), Bytes(86, 7));
}

TEST(TransferEngine, NakHoldsUpOnlyItsOwnEndpoint) {
  EngineHost host;
  host.read(TestDevice::bulk_in, 64);
  host.read(TestDevice::bulk_in, 64);
  host.stream(8);
  host.request({0x80, 8, 0, 0, 1});
  EXPECT_EQ(host.run(5ms), "4@0 3@1000");
  EXPECT_TRUE(host.sleeps());

  host.write({1});
  host.write({2});
  EXPECT_EQ(host.run(), "5@5000 1@5000 6@5000 2@5000");
  EXPECT_EQ(host.data_of(2), Bytes{2});
}

TEST(TransferEngine, AWriteGoesOnWhereANakStoppedIt) {
  EngineHost host;
  host.write(Bytes(300, 9));
  EXPECT_EQ(host.run(), "");
  host.read(TestDevice::bulk_in, 1000);
  EXPECT_EQ(host.run(), "1@0 2@0");
  EXPECT_EQ(host.data_of(2), Bytes(300, 9));
}

TEST(TransferEngine, AnInterruptEndpointSleepsUntilWokenAndKeepsItsInterval) {
  EngineHost host;
  host.read(TestDevice::interrupt_in, 8);
  host.read(TestDevice::interrupt_in, 8);
  EXPECT_EQ(host.run(1s), "");
  EXPECT_EQ(host.device.naks, 1);

  host.device.reports = {{1}, {2}};
  host.device.port.wake();
  EXPECT_EQ(host.run(1s), "1@1001000 2@1002000");
  EXPECT_EQ(host.data_of(2), Bytes{2});
}

TEST(TransferEngine, CancellingATransferThatGotNakLetsTheNextOneGo) {
  EngineHost host;
  host.read(TestDevice::bulk_in, 64);
  host.read(TestDevice::bulk_in, 64);
  host.cancel(1);
  host.write({5});
  host.cancel(3);
  EXPECT_EQ(host.run(), "1:cancelled 3@0 2@0 3:unknown");
}

TEST(TransferEngine, AHaltStallsATransferThatWaits) {
  EngineHost host;
  host.read(TestDevice::bulk_in, 64);
  host.request({0x02, 3, 0, TestDevice::bulk_in});
  EXPECT_EQ(host.run(), "2@0 1@0:-32");
}

TEST(TransferEngine, RefusesWhatTheDescriptorsLack) {
  EngineHost host;
  host.read(0x86, 8);
  host.read(TestDevice::iso_in, 8);
  host.stream(8, TestDevice::bulk_in);
  host.submit({.endpoint = direction_in | TestDevice::second_control,
               .length = 1,
               .setup = {0xc0, 1, 0, 0, 1}});
  EXPECT_EQ(host.run(5ms), "1@0:-2 2@0:-22 4@0 3@1000:-22");
  EXPECT_EQ(host.device.packets + host.device.naks, 0);
}

TEST(TransferEngine, OnlyAnExportedDeviceComesConfiguredAndIsRestoredAfterAReset) {
  for (const bool exported : {true, false}) {
    EngineHost host(Pace::fast, exported);
    const std::uint8_t configuration = exported ? TestDevice::configuration : 0;
    EXPECT_EQ(host.device.requests.selection().configuration, configuration);
    host.request({0x00, 9, TestDevice::configuration});
    host.request({0x01, 11, 1, 0});
    host.submit({.signal = BusSignal::reset});
    host.run();
    EXPECT_THAT(host.device.signals, testing::ElementsAre(BusSignal::reset));
    EXPECT_EQ(host.device.requests.selection().configuration, configuration);
    EXPECT_EQ(host.device.requests.selection().alternate(0), exported ? 1 : 0);
  }
}

TEST(TransferEngine, ABulkStreamIsPacedByTheDevicesOwnTime) {
  EngineHost host;
  host.device.packet_time = 1ms;
  host.device.stored = {Bytes(64), Bytes(5), Bytes(5)};
  for (int count = 0; count < 3; ++count) {
    host.read(TestDevice::bulk_in, 256);
  }
  EXPECT_EQ(host.run(10ms), "1@2000 2@3000");
  // The third has used a quarter of a second ahead, and a request does not make it use more.
  host.request({0x80, 0, 0, 0, 2});
  EXPECT_EQ(host.run(10ms), "4@10000");
  EXPECT_EQ(host.device.naks, 250);
  host.device.stored = {Bytes(5)};
  EXPECT_EQ(host.run(1s), "3@254000");
}

}  // namespace
}  // namespace ovcam::usb
