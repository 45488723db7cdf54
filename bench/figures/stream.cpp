#include "bench/figures/stream.hpp"

#include <fmt/format.h>

#include "host/markers.hpp"

namespace ovcam::bench {

Stream::Stream(const Address& server, int index)
    : client_(host::Connection(server), fmt::format("1-{}", index + 1)), driver_(client_) {}

void Stream::receive(double seconds) {
  constexpr int packets = 32;
  constexpr int packet_size = 961;
  if (lag.empty()) {
    driver_.start({640, 480}, true);
    start_ = Clock::now();
  }
  for (int done = 0; done < 1000 * seconds; done += packets) {
    const host::Client::Completion transfer = client_.next_stream();
    const std::chrono::duration<double, std::milli> wall = Clock::now() - start_;
    lag.push_back(wall.count() - packets * (static_cast<double>(lag.size()) + 1));
    ByteView rest = transfer.data;
    for (const usb::IsoPacket& packet : transfer.packets) {
      frames += host::marker::is_eof(rest.first(packet.actual_length)) ? 1 : 0;
      rest = rest.subspan(packet.actual_length);
    }
    bytes += std::ssize(transfer.data);
    client_.submit_stream(host::FrameStream::endpoint, packets, packet_size);
  }
}

}  // namespace ovcam::bench
