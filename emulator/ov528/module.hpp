// A serial camera module: the OV528 with the firmware of one dialect.
#pragma once

#include <optional>

#include "emulator/board/bridge.hpp"
#include "emulator/ov528/chip.hpp"
#include "emulator/ov528/firmware/firmware.hpp"

namespace ovcam::emulator::ov528 {

/// The module has lost its power, and has it again.
struct PowerCycle {};

struct Module final : Bridge {
  /// The firmware waits for its power_on(), so that faults and the trace can see it start.
  Module(Board& board, const Dialect& dialect, std::optional<int> first_package_id)
      : chip(board), firmware(chip, board.events, dialect, first_package_id) {}

  void brown_out() override {
    chip.power_on();
    firmware.power_on();
    power_cycles.pass({});
  }
  void set_button(bool pressed) override {
    chip.set_button(pressed, wall_time);
    firmware.serve_interrupts();
  }

  [[nodiscard]] RegisterFile& registers() override { return chip.registers(); }
  [[nodiscard]] BridgeStatus status() const override {
    BridgeStatus status = firmware.status();
    status.led = chip.led();
    status.memory_used = chip.memory_used();
    status.memory_size = PictureBuffer::capacity;
    return status;
  }

  Chip chip;
  Firmware firmware;
  /// Its owner keeps it up to date.
  serial::WallTime wall_time;
  Seam<PowerCycle> power_cycles;
};

}  // namespace ovcam::emulator::ov528
