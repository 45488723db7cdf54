// The firmware's driver for the sensor, on the chip's SCCB interface.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "emulator/ov528/chip.hpp"
#include "emulator/sensor/models.hpp"

namespace ovcam::emulator::ov528 {

/// A sensor that fails makes any function throw a Refusal. The next call starts it afresh.
class SensorDriver {
 public:
  /// Of the levels, which run from 0 to 4.
  static constexpr int normal = 2;

  struct SensorSetup {
    /// 50 or 60 turns the band filter on.
    int mains = 0;
    int contrast = normal;
    int brightness = normal;
    int exposure = normal;
  };

  explicit SensorDriver(Chip& chip) : chip_(chip) {}

  /// The sensor has been reset.
  void forget() { model_ = nullptr; }
  /// Starts the sensor if need be, writes what has changed, and returns the size of its array.
  Size prepare();
  /// After prepare(). `margin` is left out on each side, in pixels of the array.
  void set_window(bool quarter, Size margin);

  SensorSetup setup;

 private:
  void start();
  [[nodiscard]] const sensor::Model& identify();
  void set_band_filter();
  void set_levels();
  void set_exposure();

  [[nodiscard]] unsigned usual(const BitField& bits) const {
    return bits.of(usual_.at(bits.address));
  }
  void set(const BitField& bits, unsigned value);
  void write(std::uint8_t address, std::uint8_t value);
  [[nodiscard]] std::uint8_t read(std::uint8_t address);
  /// Writes `bytes`, or with none reads one. Nothing if every try fails.
  [[nodiscard]] std::optional<std::uint8_t> cycle(ByteView bytes);
  [[nodiscard]] bool write_phase(std::uint8_t byte);
  void order(const BitField& step) { chip_.write(step.address, step.with(1)); }
  [[noreturn]] void fail(std::string reason);

  Chip& chip_;
  std::uint8_t id_ = 0;
  /// Null until it has started.
  const sensor::Model* model_ = nullptr;
  /// What its registers hold, and held once it had started.
  std::array<std::uint8_t, 256> shadow_{};
  std::array<std::uint8_t, 256> usual_{};
  int exposure_ = normal;
};

}  // namespace ovcam::emulator::ov528
