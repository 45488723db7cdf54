#include "emulator/ov528/serial_interface.hpp"

#include "emulator/ov528/wide.hpp"

namespace ovcam::emulator::ov528 {

int SerialInterface::baud() const {
  if (wiring_.bus == serial::Bus::four_wire) {
    return wiring_.rate;
  }
  return undivided_baud / ((registers_.get(field::ubr) + 1) * (registers_.get(field::uclk) + 1));
}

Duration SerialInterface::byte_time() const {
  // RS-232 adds a start bit and a stop bit.
  const int bits = wiring_.bus == serial::Bus::rs232 ? 10 : 8;
  return Duration{std::chrono::seconds(bits)} / baud();
}

std::optional<std::uint8_t> SerialInterface::receive(std::uint8_t byte) {
  if (!enabled()) {
    return std::nullopt;
  }
  byte = across_the_pin(byte);
  registers_.set(field::csd, byte);
  registers_.set(field::srcs, registers_.get(field::srcs) + byte);
  poke(registers_, field::received_count, peek(registers_, field::received_count) + 1);
  return byte;
}

void SerialInterface::send(ByteView bytes) {
  if (!enabled()) {
    return;
  }
  unsigned sum = registers_.get(field::stcs);
  for (const std::uint8_t byte : bytes) {
    sum += byte;
    output_.push_back(across_the_pin(byte));
  }
  registers_.set(field::stcs, sum);
  poke(registers_, field::sent_count, peek(registers_, field::sent_count) + bytes.size());
}

void SerialInterface::clear_counters() {
  poke(registers_, field::received_count, 0);
  poke(registers_, field::sent_count, 0);
  registers_.set(field::srcs, 0);
  registers_.set(field::stcs, 0);
}

bool SerialInterface::enabled() const {
  return registers_.get(field::bus_enable) == 0b111;
}

std::uint8_t SerialInterface::across_the_pin(std::uint8_t byte) const {
  unsigned crossed = byte;
  if (registers_.is_set(field::high_bit_first)) {
    crossed = 0;
    for (int bit = 0; bit < 8; ++bit) {
      crossed = crossed << 1 | (byte >> bit & 1);
    }
  }
  return registers_.is_set(field::data_polarity) ? crossed : ~crossed;
}

}  // namespace ovcam::emulator::ov528
