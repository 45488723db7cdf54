// A chip on the Serial Camera Control Bus (SCCB specification, section 4.2).
#pragma once

#include <cstdint>

namespace ovcam::emulator::sccb {

/// Bit 0 of an ID address: set for a read cycle.
inline constexpr std::uint8_t read_bit = 0x01;

class Slave {
 public:
  virtual ~Slave() = default;

  /// Phase 1, which every slave hears. True if the ID is its own: it then drives the ninth bit.
  virtual bool select(std::uint8_t id) = 0;
  /// A later phase of a write cycle: the sub-address, then data.
  virtual void receive(std::uint8_t byte) = 0;
  /// The data phase of a read cycle.
  virtual std::uint8_t send() = 0;
  /// The master broke a phase off before its ninth bit (section 3.2.3).
  virtual void miss_ninth_bit() {}
};

}  // namespace ovcam::emulator::sccb
