// The pixel array: which of the scene's pixels each place in the window shows.
#pragma once

#include <array>
#include <cstdint>

#include "emulator/sensor/row.hpp"
#include "emulator/sensor/scan.hpp"
#include "emulator/sensor/settings.hpp"

namespace ovcam::emulator::sensor {

/// Reads one field: interlace, quarter size, mirror, window and pixel shift.
class ArrayReader {
 public:
  /// A null `scene` is black. The colour-bar mode replaces it.
  ArrayReader(const Picture* scene, const Settings& settings, const Settings& calibration,
              const Scan& scan, bool odd);

  /// Fills `out` with the window's row `number`.
  void read(int number, const Row& out);
  /// The row of the array that it comes from.
  [[nodiscard]] int array_row(int number) const;

 private:
  struct Channel {
    const Plane* plane;
    /// Of the window's first sample in the raster.
    int left;
    int width;
    std::uint8_t black;
    /// A row of the raster, where the plane does not hold it as it is.
    std::array<std::uint8_t, longest_row> line;
  };

  void read(Channel& channel, int row, std::uint8_t* out, int count) const;
  void draw_color_bars();

  const Scan& scan_;
  bool mirror_;
  /// A row of the raster is the mean of two of the array's.
  bool blends_rows_;
  int parity_;
  int rows_per_row_;
  std::array<Channel, 3> channels_;
};

}  // namespace ovcam::emulator::sensor
