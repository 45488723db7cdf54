#include "runner/vm/link/relay.hpp"

#include <gtest/gtest.h>

#include "support/process.hpp"

namespace ovcam::vm {
namespace {

void send_through(Relay& relay, const Pipe& source, std::string_view piece) {
  ASSERT_EQ(::write(source.write_end.get(), piece.data(), piece.size()), std::ssize(piece));
  for (pollfd next = relay.awaited(); ::poll(&next, 1, 0) > 0; next = relay.awaited()) {
    relay.step();
  }
}

TEST(Relay, FindsTheEndMarkWhereverTheStreamIsSplit) {
  const std::string_view stream = "a#en#b##endlate";
  for (std::size_t split = 0; split <= stream.size(); ++split) {
    const Pipe source;
    const Pipe sink;
    Relay relay(source.read_end.get(), sink.write_end.get(), "#end");
    send_through(relay, source, stream.substr(0, split));
    send_through(relay, source, stream.substr(split));
    EXPECT_TRUE(relay.done());
    EXPECT_EQ(relay.recent(), "a#en#b#") << split;
  }
}

TEST(Relay, HoldsBackOnlyWhatMayBeTheEndMark) {
  const Pipe source;
  const Pipe sink;
  Relay relay(source.read_end.get(), sink.write_end.get(), "#end");
  send_through(relay, source, "no newline #e");
  EXPECT_EQ(relay.recent(), "no newline ");
  send_through(relay, source, "x");
  EXPECT_EQ(relay.recent(), "no newline #ex");
  EXPECT_FALSE(relay.done());
}

}  // namespace
}  // namespace ovcam::vm
