// A host that streams VGA as Linux does, and only counts what comes.
#pragma once

#include <chrono>
#include <cstdint>
#include <vector>

#include "host/driver.hpp"
#include "host/usbip_client.hpp"

namespace ovcam::bench {

using Clock = std::chrono::steady_clock;

class Stream {
 public:
  /// Camera `index`, from 0. It starts to stream in receive().
  Stream(const Address& server, int index);

  /// Takes that many more seconds of stream time.
  void receive(double seconds);

  std::int64_t frames = 0;
  std::int64_t bytes = 0;
  /// For each transfer, the milliseconds by which wall time was then ahead of stream time.
  std::vector<double> lag;

 private:
  host::UsbipClient client_;
  host::Driver driver_;
  Clock::time_point start_;
};

}  // namespace ovcam::bench
