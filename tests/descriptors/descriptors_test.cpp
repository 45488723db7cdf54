#include <gtest/gtest.h>

#include "descriptors/ov511.hpp"

namespace ovcam::descriptors {
namespace {

TEST(Descriptors, DeviceIsTable18) {
  EXPECT_EQ(descriptors_of(ov511_plus).device,
            (Bytes{0x12, 0x01, 0x00, 0x01, 0, 0, 0, 0x08, 0xa9, 0x05, 0x11, 0xa5, 0x00, 0x01, 0, 0,
                   0, 0x01}));
}

TEST(Descriptors, ConfigurationIsTables19To35) {
  // clang-format off
  const Bytes expected = {
      9, 2, 0x89, 0, 1, 1, 0, 0x80, 0xfa,
      9, 4, 0, 0, 1, 0xff, 0, 0, 0,   7, 5, 0x81, 1, 0x00, 0x00, 1,
      9, 4, 0, 1, 1, 0xff, 0, 0, 0,   7, 5, 0x81, 1, 0x21, 0x00, 1,
      9, 4, 0, 2, 1, 0xff, 0, 0, 0,   7, 5, 0x81, 1, 0x81, 0x00, 1,
      9, 4, 0, 3, 1, 0xff, 0, 0, 0,   7, 5, 0x81, 1, 0x01, 0x01, 1,
      9, 4, 0, 4, 1, 0xff, 0, 0, 0,   7, 5, 0x81, 1, 0x81, 0x01, 1,
      9, 4, 0, 5, 1, 0xff, 0, 0, 0,   7, 5, 0x81, 1, 0x01, 0x02, 1,
      9, 4, 0, 6, 1, 0xff, 0, 0, 0,   7, 5, 0x81, 1, 0x01, 0x03, 1,
      9, 4, 0, 7, 1, 0xff, 0, 0, 0,   7, 5, 0x81, 1, 0xc1, 0x03, 1};
  // clang-format on
  EXPECT_EQ(descriptors_of(ov511_plus).configuration, expected);
}

TEST(Descriptors, TheOlderChipDiffersInProductAndPacketSizes) {
  const usb::Descriptors identity = descriptors_of(ov511);
  EXPECT_EQ(identity.device.at(10), 0x11);
  EXPECT_EQ(identity.device.at(11), 0x05);
  std::vector<int> sizes;
  for (std::size_t at = 22; at < identity.configuration.size(); at += 16) {
    sizes.push_back(identity.configuration[at] + 256 * identity.configuration[at + 1]);
  }
  EXPECT_EQ(sizes, (std::vector{992, 993, 768, 769, 512, 513, 257, 0}));
}

}  // namespace
}  // namespace ovcam::descriptors
