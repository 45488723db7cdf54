// A sensor on a bus, in front of a painted scene, with a driver's hands on it.
#pragma once

#include <functional>
#include <initializer_list>
#include <string>
#include <vector>

#include <gmock/gmock.h>

#include "emulator/board/board.hpp"
#include "picture/color.hpp"

namespace ovcam::emulator::sensor {

using Writes = std::vector<RegisterAccess>;
using Painter = std::function<Yuv(int x, int y)>;

inline constexpr Duration test_bit_period{10'000};

/// The eight 75% bars, from white to black.
Yuv bar_color(int bar);
Painter bars(int width = 640);
Painter flat(Yuv color);
/// No two neighbours are alike, and no level is clipped.
Yuv texture(int x, int y);

Yuv pixel(const Picture& picture, int x, int y);
/// The largest difference in any channel.
int distance(Yuv one, Yuv other);

class Bench : public Board {
 public:
  explicit Bench(std::string_view model = "ov7610", const Options& options = {});

  /// One write cycle with these phases. True if it was acknowledged.
  bool cycle(std::initializer_list<std::uint8_t> phases);
  std::uint8_t read_cycle(std::uint8_t id);
  void write(const Writes& writes);
  std::uint8_t read(std::uint8_t address);

  /// What gspca_ov519 writes up to the start of a stream of that size.
  void start_like_linux(Size size = {640, 480});
  /// The same, and then a small window, for tests that run many fields.
  void start_small();

  void paint(const Painter& painter);
  FieldTiming next_field();
  /// The picture of the last of `fields` more fields.
  const Picture& film(int fields = 1);
  /// A pixel of the next field, after `writes`.
  Yuv sample_after(const Writes& writes);

  std::vector<std::string> mistakes;
  std::vector<std::string> notices;
  std::string last_message;
};

}  // namespace ovcam::emulator::sensor

namespace ovcam {
void PrintTo(Yuv color, std::ostream* out);
void PrintTo(Size size, std::ostream* out);
}  // namespace ovcam
