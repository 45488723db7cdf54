// A device with endpoints of every type, which numbers its packets and notes all that is done to
// it.
#pragma once

#include <algorithm>
#include <atomic>
#include <deque>
#include <stdexcept>
#include <vector>

#include "protocol/usb/standard_requests.hpp"

namespace ovcam {

/// Vendor requests of the device.
enum class Ask : std::uint8_t { packet_count = 1, hang, delay, fail, unplug };

class TestDevice : public usb::Device {
 public:
  // Interface 0 has these in alternate 1; alternate 0 has the first alone, with no bandwidth.
  static constexpr std::uint8_t iso_in = 0x81;
  static constexpr std::uint8_t iso_out = 0x04;
  // Interface 1 has these. The bulk pair gives back what it is sent.
  static constexpr std::uint8_t bulk_in = 0x82;
  static constexpr std::uint8_t bulk_out = 0x02;
  static constexpr std::uint8_t interrupt_in = 0x83;
  static constexpr std::uint8_t second_control = 0x05;

  /// At high speed, iso_in has 3 x 1024 bytes in each microframe, and interrupt_in is asked every
  /// millisecond.
  static usb::Descriptors make_descriptors(usb::Speed speed) {
    const std::uint8_t size_low = speed == usb::Speed::high ? 0x00 : 0xff;
    const std::uint8_t size_high = speed == usb::Speed::high ? 0x14 : 0x03;
    // clang-format off
    return {speed,
            {18, 1, 0, 2, 0, 0, 0, 64, 0x09, 0x12, 1, 0, 0, 1, 0, 1, 0, 1},
            {9, 2, 85, 0, 2, 3, 0, 0xe0, 50,
             9, 4, 0, 0, 1, 0xff, 0, 0, 0,  7, 5, iso_in, 1, 0, 0, 1,
             9, 4, 0, 1, 2, 0xff, 0, 0, 0,  7, 5, iso_in, 1, size_low, size_high, 1,
                                            7, 5, iso_out, 1, 16, 0, 2,
             9, 4, 1, 0, 4, 0xff, 0, 0, 0,  7, 5, bulk_in, 2, 64, 0, 0,
                                            7, 5, bulk_out, 2, 64, 0, 0,
                                            7, 5, interrupt_in, 3, 8, 0, 4,
                                            7, 5, second_control, 0, 8, 0, 0},
            {{0x0300, {4, 3, 9, 4}}, {0x0301, {4, 3, 'T', 0}}}};
    // clang-format on
  }
  static constexpr std::uint8_t configuration = 3;

  explicit TestDevice(usb::Speed speed = usb::Speed::full) : requests(make_descriptors(speed)) {}

  usb::Descriptors descriptors() override { return requests.descriptors(); }
  void attach(usb::HubPort given) override {
    port = std::move(given);
    attached = true;
  }
  void detach() override { attached = false; }
  void signal(usb::BusSignal signal) override {
    signals.push_back(signal);
    if (signal == usb::BusSignal::reset) {
      requests.reset();
    }
  }
  void select(const usb::Selection& selection) override { requests.select(selection); }

  usb::ControlResult control(const usb::Setup& setup, ByteSpan data) override {
    if (setup.type() == usb::RequestType::standard) {
      return requests.serve(setup, data);
    }
    const Ask ask{setup.request};
    if (ask == Ask::fail) {
      throw std::runtime_error("the lens fell off");
    }
    if (ask == Ask::unplug) {
      port.unplug();
    }
    std::ranges::fill(data, static_cast<std::uint8_t>(packets));
    return {.length = std::min<std::size_t>(data.size(), 1),
            .delay = std::chrono::milliseconds(ask == Ask::delay ? setup.value : 0),
            .hangs = ask == Ask::hang};
  }

  bool packet_ready(std::uint8_t endpoint) override {
    return endpoint != iso_in || packets < ready_until;
  }
  usb::PacketResult packet(std::uint8_t endpoint, ByteSpan data) override {
    if (endpoint == iso_in) {
      std::ranges::fill(data.first(packet_size), static_cast<std::uint8_t>(packets++));
      return {.length = packet_size};
    }
    if (const usb::Status status = requests.endpoint_status(endpoint); status != usb::Status::ok) {
      return {status};
    }
    std::deque<Bytes>& queue = endpoint == interrupt_in ? reports : stored;
    const bool is_in = (endpoint & usb::direction_in) != 0;
    if (is_in ? queue.empty() : queue.size() >= most_stored) {
      ++naks;
      return {.nak = true, .elapsed = packet_time};
    }
    if (!is_in) {
      queue.emplace_back(data.begin(), data.end());
      return {};
    }
    const std::size_t length = std::ranges::copy(queue.front(), data.begin()).out - data.begin();
    queue.pop_front();
    return {.length = length, .elapsed = packet_time};
  }
  usb::TransferResult finish_transfer(std::uint8_t /*endpoint*/) override {
    return {transfer_status};
  }
  void miss_packet(std::uint8_t /*endpoint*/) override { ++missed; }
  void overtaken(std::string_view /*cause*/) override { ++overtakings; }

  usb::StandardRequests requests;
  usb::HubPort port;
  std::atomic<bool> attached = false;
  std::vector<usb::BusSignal> signals;
  /// The OUT packets, and what interrupt_in has to say.
  std::deque<Bytes> stored;
  std::size_t most_stored = 4;
  std::deque<Bytes> reports;
  std::size_t packet_size = 10;
  /// Of each answer of bulk_in.
  std::chrono::microseconds packet_time{0};
  usb::Status transfer_status = usb::Status::ok;
  long packets = 0;
  long missed = 0;
  long naks = 0;
  long overtakings = 0;
  long ready_until = INT32_MAX;
};

}  // namespace ovcam
