// What all bridges have in common, seen from outside.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "emulator/core/register_file.hpp"
#include "picture/picture.hpp"
#include "support/bytes.hpp"

namespace ovcam::emulator {

/// Counts carry on through power-on.
struct BridgeStatus {
  bool streaming = false;
  bool led = false;
  /// The switching power clock; 0 where there is none, or it is stopped.
  int power_clock_khz = 0;
  Size size;
  std::string_view format;  // such as "4:2:0"
  bool compressed = false;
  /// How often a stream has begun, where one can follow another with no stop between.
  std::int64_t streams = 0;
  std::int64_t frames_sent = 0;
  /// Frames of the sensor that found no room.
  std::int64_t frames_skipped = 0;
  std::int64_t bytes_sent = 0;
  /// Of the last frame sent; 1 if it was not compressed.
  double compression_ratio = 1;
  /// The frame memory and the output FIFO, in bytes.
  std::size_t memory_used = 0;
  std::size_t memory_size = 0;
  std::size_t fifo_used = 0;
  std::size_t fifo_size = 0;
};

class Bridge {
 public:
  virtual ~Bridge() = default;

  /// The power-on reset of the bridge and its sensor. A brown-out is one that the host is not
  /// told of, so a USB bridge keeps its configuration and alternate.
  virtual void brown_out() = 0;
  virtual void set_button(bool pressed) = 0;

  [[nodiscard]] virtual RegisterFile& registers() = 0;
  [[nodiscard]] virtual BridgeStatus status() const = 0;
  /// Its own, beside those of the board and the registers.
  [[nodiscard]] virtual std::vector<AnySeam*> seams() = 0;
};

}  // namespace ovcam::emulator
