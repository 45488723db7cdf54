// The firmware's auto-baud and Set Baudrate.
#pragma once

#include <cstdint>
#include <optional>

#include "emulator/ov528/chip.hpp"
#include "emulator/ov528/firmware/dialects.hpp"

namespace ovcam::emulator::ov528 {

/// Each `host` is the rate of the bytes that have come, if the transport can tell it.
class BaudControl {
 public:
  BaudControl(Chip& chip, const Dialect& dialect, Events& events)
      : chip_(chip), dialect_(dialect), events_(events) {}

  void forget() { rate_.reset(); }
  /// The next host may be another, which starts at the rate of the wiring.
  void host_left() { same_host_ = false; }

  /// At SYNC.
  void detect(std::optional<int> host);
  void set_dividers(std::uint8_t first, std::uint8_t second);

  /// Whether a real module would understand the host.
  [[nodiscard]] bool hears(std::optional<int> host) const;
  /// Reports a host that it would not.
  void check(std::optional<int> host) const;

 private:
  Chip& chip_;
  const Dialect& dialect_;
  Events& events_;
  /// As the host means it. The dividers may only come near.
  std::optional<int> rate_;
  bool same_host_ = false;
};

}  // namespace ovcam::emulator::ov528
