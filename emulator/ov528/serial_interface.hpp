// The RS-232 interface with its baud divider, and the 4-wire bus.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>

#include "emulator/core/register_file.hpp"
#include "protocol/serial/device.hpp"

namespace ovcam::emulator::ov528 {

/// The baud rate with both dividers at 0: a quarter of the 14.7456 MHz crystal.
inline constexpr int undivided_baud = 3'686'400;

class SerialInterface {
 public:
  explicit SerialInterface(RegisterFile& registers) : registers_(registers) {}

  /// The pin SEL_UART_, and the clock that the host gives the 4-wire bus.
  void connect(const serial::Wiring& wiring) { wiring_ = wiring; }
  [[nodiscard]] const serial::Wiring& wiring() const { return wiring_; }

  [[nodiscard]] int baud() const;
  [[nodiscard]] Duration byte_time() const;

  /// The byte as it arrives in CSD. Nothing while the interface is disabled.
  [[nodiscard]] std::optional<std::uint8_t> receive(std::uint8_t byte);
  void send(ByteView bytes);
  /// All that was sent since the last call.
  [[nodiscard]] Bytes take_output() { return std::exchange(output_, {}); }

  void clear_counters();

 private:
  [[nodiscard]] bool enabled() const;
  [[nodiscard]] std::uint8_t across_the_pin(std::uint8_t byte) const;

  RegisterFile& registers_;
  serial::Wiring wiring_;
  Bytes output_;
};

}  // namespace ovcam::emulator::ov528
