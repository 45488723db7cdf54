#include "protocol/usbip/codec.hpp"

#include <gtest/gtest.h>

#include "protocol/address.hpp"
#include "protocol/usbip/handshake.hpp"
#include "support/error.hpp"
#include "support/random.hpp"
#include "tests/protocol/usbip_messages.hpp"

namespace ovcam::usbip {
namespace {

struct AnyValue {
  Random& random;
  template <class Value>
  operator Value() const {
    return static_cast<Value>(random.next() >> random.below(64));
  }
};

TEST(Codec, LaysOutASubmitAsLinuxDoes) {
  const Submit submit{7, 0x10002, true, 1, 0x202, 0x7820, 5, 32, 1, {0xc0, 3, 0x1122, 0x5f, 1}};
  const Bytes expected = {0, 0, 0, 1,  0, 0, 0, 7, 0,    1, 0,    2,    0,    0, 0, 1,
                          0, 0, 0, 1,  0, 0, 2, 2, 0,    0, 0x78, 0x20, 0,    0, 0, 5,
                          0, 0, 0, 32, 0, 0, 0, 1, 0xc0, 3, 0x22, 0x11, 0x5f, 0, 1, 0};
  EXPECT_EQ(bytes_of(submit), expected);
}

TEST(Codec, EveryMessageSurvivesARoundTrip) {
  Random random(1);
  const AnyValue any{random};
  for (int round = 0; round < 1000; ++round) {
    const bool in = random.below(2) == 1;
    const auto endpoint = static_cast<std::uint8_t>(random.below(16));
    for (const Header& header :
         {Header(
              Submit{any, any, in, endpoint, any, any, any, any, any, {any, any, any, any, any}}),
          Header(SubmitReply{any, any, any, any, any, any}), Header(Unlink{any, any, any}),
          Header(UnlinkReply{any, any})}) {
      ASSERT_EQ(bytes_of(header).size(), header_size);
      ASSERT_TRUE(decode_header(bytes_of(header)) == header);
    }

    const std::vector<usb::IsoPacket> packets(random.below(4), {any, any, any, any});
    Bytes bytes;
    encode(packets, bytes);
    std::vector<usb::IsoPacket> decoded;
    decode_packets(bytes, decoded);
    ASSERT_TRUE(decoded == packets);

    DeviceRecord record{std::string(random.below(256), 'p'),
                        std::string(random.below(32), 'b'),
                        any,
                        any,
                        any,
                        any,
                        any,
                        any,
                        {any, any, any},
                        any,
                        any};
    record.interfaces.resize(random.byte());
    bytes.clear();
    encode(record, bytes);
    ASSERT_EQ(bytes.size(), record_size);
    ASSERT_TRUE(decode_record(bytes) == record);
  }
}

TEST(Codec, RefusesWhatIsCutShortOrUnknown) {
  const Bytes whole = bytes_of(Submit{});
  for (std::size_t size = 0; size < whole.size(); ++size) {
    EXPECT_THROW(std::ignore = decode_header(ByteView(whole).first(size)), ProtocolError);
  }
  for (const std::size_t field : {3, 15, 19}) {  // command, direction, endpoint
    Bytes wrong = whole;
    wrong[field] = 16;
    EXPECT_THROW(std::ignore = decode_header(wrong), ProtocolError);
  }
}

TEST(Handshake, TakesAnImportInAnyPieces) {
  Bytes request;
  encode(Operation{OperationCode::import}, request);
  encode_busid("1-12", request);
  Handshake handshake;
  for (const std::uint8_t& byte : request) {
    ASSERT_GT(handshake.wanted(), 0);
    handshake.receive({&byte, 1});
  }
  EXPECT_EQ(handshake.wanted(), 0);
  EXPECT_EQ(handshake.busid(), "1-12");
}

TEST(Handshake, MakesARecordOfDamagedDescriptors) {
  Random random(2);
  for (int round = 0; round < 500; ++round) {
    usb::Descriptors descriptors = TestDevice().descriptors();
    Bytes& damaged = descriptors.configuration;
    damaged[random.below(damaged.size())] = random.below(20);
    damaged.resize(random.below(damaged.size() + 1));
    const DeviceRecord record = make_record(descriptors, 0);
    EXPECT_EQ(record.vendor, 0x1209);
    EXPECT_LE(record.interfaces.size(), 3);
  }
}

TEST(Address, ReadsWhatItWrites) {
  for (const char* text : {"127.0.0.1:3240", "localhost:0", "[::1]:65535", "127.9.9.9:1"}) {
    EXPECT_EQ(Address::parse(text).text(), text);
    EXPECT_TRUE(Address::parse(text).is_loopback()) << text;
  }
  for (const char* text : {"0.0.0.0:1", "[::]:1", "192.0.2.1:1", "127.example:1"}) {
    EXPECT_FALSE(Address::parse(text).is_loopback()) << text;
  }
  for (const char* text :
       {"", "3240", ":1", "a:", "a:65536", "a:-1", "a:1x", "::1:80", "[::1]", "http://a:1"}) {
    EXPECT_THROW(std::ignore = Address::parse(text), InputError) << text;
  }
}

}  // namespace
}  // namespace ovcam::usbip
