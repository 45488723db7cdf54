// The register that each data phase of an SCCB cycle reaches (OV7610 datasheet, 7.1).
#pragma once

#include <cstdint>

namespace ovcam::emulator::sensor {

class SubAddress {
 public:
  enum class State { never_set, set, moved_by_multi_byte };

  void begin_cycle(bool reading) {
    awaited_ = !reading;
    has_data_ = false;
  }

  /// True if `byte` was the sub-address of a write cycle, and not data.
  bool take(std::uint8_t byte) {
    if (!awaited_) {
      return false;
    }
    awaited_ = false;
    address_ = byte;
    state_ = State::set;
    return true;
  }

  /// The address of the next data phase. It moves on only within a cycle, so a read can repeat.
  std::uint8_t next() {
    if (has_data_) {
      ++address_;
      state_ = State::moved_by_multi_byte;
    }
    has_data_ = true;
    return address_;
  }

  [[nodiscard]] State state() const { return state_; }

 private:
  std::uint8_t address_ = 0;
  State state_ = State::never_set;
  bool awaited_ = false;
  bool has_data_ = false;
};

}  // namespace ovcam::emulator::sensor
