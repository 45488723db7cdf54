#include "protocol/usb/standard_requests.hpp"

#include <gmock/gmock.h>

#include "tests/protocol/test_device.hpp"

namespace ovcam::usb {
namespace {

class Chapter9 : public testing::Test {
 protected:
  /// Nothing for a stall.
  std::optional<Bytes> ask(const usb::Setup& setup) {
    Bytes data(setup.length);
    const ControlResult result = requests_.serve(setup, data);
    data.resize(result.length);
    return result.status == Status::ok ? std::optional(data) : std::nullopt;
  }
  void configure() { ASSERT_TRUE(ask({0x00, 9, TestDevice::configuration})); }
  std::optional<Bytes> status_of(std::uint8_t endpoint) { return ask({0x82, 0, 0, endpoint, 2}); }

  StandardRequests requests_{TestDevice::make_descriptors(Speed::high)};
};

TEST_F(Chapter9, GivesEveryDescriptorCutToTheLengthAsked) {
  EXPECT_EQ(ask({0x80, 6, 0x0100, 0, 4}), (Bytes{18, 1, 0, 2}));
  EXPECT_EQ(ask({0x80, 6, 0x0200, 0, 999})->size(), 85);
  EXPECT_EQ(ask({0x80, 6, 0x0301, 0x0409, 255}), (Bytes{4, 3, 'T', 0}));
  EXPECT_FALSE(ask({0x80, 6, 0x0302, 0x0409, 255}));
  EXPECT_FALSE(ask({0x80, 6, 0x0201, 0, 9}));
}

TEST_F(Chapter9, OnlyTheDeviceAndEndpointZeroExistWhileUnconfigured) {
  const std::vector<usb::Setup> of_a_configuration = {{0x82, 0, 0, TestDevice::bulk_in, 2},
                                                      {0x02, 3, 0, TestDevice::bulk_in},
                                                      {0x02, 1, 0, TestDevice::iso_in},
                                                      {0x81, 0, 0, 1, 2},
                                                      {0x81, 10, 0, 0, 1},
                                                      {0x01, 11, 1, 0}};
  EXPECT_EQ(ask({0x80, 8, 0, 0, 1}), Bytes{0});
  EXPECT_TRUE(status_of(0));
  EXPECT_EQ(requests_.endpoint_status(TestDevice::bulk_in), Status::protocol);
  for (const usb::Setup& setup : of_a_configuration) {
    EXPECT_FALSE(ask(setup)) << +setup.request;
  }
  EXPECT_FALSE(ask({0x00, 9, 1}));
  configure();
  EXPECT_EQ(ask({0x80, 8, 0, 0, 1}), Bytes{TestDevice::configuration});
  for (const usb::Setup& setup : of_a_configuration) {
    EXPECT_TRUE(ask(setup)) << +setup.request;
  }
}

TEST_F(Chapter9, AnAlternateBringsItsOwnEndpoints) {
  configure();
  EXPECT_FALSE(status_of(TestDevice::iso_out));
  EXPECT_EQ(requests_.endpoint(TestDevice::iso_in)->packet_size, 0);
  EXPECT_FALSE(ask({0x01, 11, 1, 1}));
  EXPECT_FALSE(ask({0x01, 11, 0x101, 0}));
  ASSERT_TRUE(ask({0x01, 11, 1, 0}));
  EXPECT_TRUE(status_of(TestDevice::iso_out));
  EXPECT_EQ(requests_.endpoint(TestDevice::iso_in)->packet_size, 3072);
  EXPECT_EQ(ask({0x81, 10, 0, 0, 1}), Bytes{1});
  EXPECT_EQ(ask({0x81, 10, 0, 1, 1}), Bytes{0});
  configure();
  EXPECT_EQ(ask({0x81, 10, 0, 0, 1}), Bytes{0});
}

TEST_F(Chapter9, AHaltEndsWithClearFeatureItsInterfaceOrTheConfiguration) {
  configure();
  for (const usb::Setup& cure : {usb::Setup{0x02, 1, 0, TestDevice::bulk_in},
                                 {0x01, 11, 0, 1},
                                 {0x00, 9, TestDevice::configuration}}) {
    ASSERT_TRUE(ask({0x02, 3, 0, TestDevice::bulk_in}));
    ASSERT_TRUE(ask({0x01, 11, 1, 0}));  // another interface's
    EXPECT_EQ(status_of(TestDevice::bulk_in), (Bytes{1, 0}));
    EXPECT_EQ(requests_.endpoint_status(TestDevice::bulk_in), Status::stall);
    EXPECT_EQ(requests_.endpoint_status(TestDevice::bulk_out), Status::ok);
    ASSERT_TRUE(ask(cure));
    EXPECT_EQ(requests_.endpoint_status(TestDevice::bulk_in), Status::ok);
  }
}

TEST_F(Chapter9, AnIsochronousEndpointNeverHalts) {
  configure();
  ask({0x02, 3, 0, TestDevice::iso_in});
  EXPECT_EQ(requests_.endpoint_status(TestDevice::iso_in), Status::ok);
}

TEST_F(Chapter9, TheDevicesStatusFollowsItsAttributesAndRemoteWakeUp) {
  EXPECT_EQ(ask({0x80, 0, 0, 0, 2}), (Bytes{1, 0}));
  ASSERT_TRUE(ask({0x00, 3, 1}));
  EXPECT_EQ(ask({0x80, 0, 0, 0, 2}), (Bytes{3, 0}));
  requests_.reset();
  EXPECT_EQ(ask({0x80, 0, 0, 0, 2}), (Bytes{1, 0}));
}

TEST(ServiceInterval, DependsOnSpeedAndType) {
  const auto microseconds = [](Speed speed, TransferType type, std::uint8_t interval) {
    return EndpointSummary{.type = type, .interval = interval}.service_interval(speed).count();
  };
  EXPECT_EQ(microseconds(Speed::full, TransferType::isochronous, 3), 4000);
  EXPECT_EQ(microseconds(Speed::low, TransferType::interrupt, 10), 10'000);
  EXPECT_EQ(microseconds(Speed::high, TransferType::isochronous, 1), 125);
  EXPECT_EQ(microseconds(Speed::super, TransferType::interrupt, 4), 1000);
}

}  // namespace
}  // namespace ovcam::usb
