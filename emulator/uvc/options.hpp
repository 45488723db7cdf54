// What a scenario may say of the standard webcam, and the modes that follow from it.
#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "descriptors/webcam.hpp"
#include "emulator/core/clock.hpp"

namespace ovcam::emulator::uvc {

using namespace ovcam::uvc;
using descriptors::Webcam;

/// The first is the default, as on most webcams.
inline constexpr auto all_sizes = std::to_array<Size>({{640, 480},
                                                       {160, 120},
                                                       {176, 144},
                                                       {320, 240},
                                                       {352, 288},
                                                       {640, 360},
                                                       {800, 600},
                                                       {960, 540},
                                                       {1024, 768},
                                                       {1280, 720},
                                                       {1280, 960},
                                                       {1920, 1080}});
inline constexpr std::array all_rates = {30, 25, 20, 15, 10, 5};

struct Options {
  /// A string descriptor holds 126 units of UTF-16, which so many bytes of UTF-8 cannot pass.
  static constexpr std::size_t longest_string = 126;

  bool bulk = false;
  /// pid.codes sets this pair aside for tests.
  std::uint16_t vendor = 0x1209;
  std::uint16_t product = 0x0001;
  std::string manufacturer = "ovcam";
  std::string product_name = "ovcam webcam";
  /// Without it, the camera's name, so that cameras differ.
  std::optional<std::string> serial;
  // A list that is empty stands for all that the bus can carry.
  std::vector<Format> formats;
  std::vector<Size> sizes;
  std::vector<int> rates;
};

struct Mode {
  Format format = Format::yuyv;
  Size size;
  int rate = 0;
  bool operator==(const Mode&) const = default;
};

/// The camera sends at most one payload in each slot of the bus's time.
struct Slots {
  explicit Slots(bool bulk);

  /// The bytes of a frame that payloads of `payload_size` carry in one of its periods.
  [[nodiscard]] std::size_t capacity(std::size_t payload_size, int rate) const;
  /// The payload size that the mode asks for. Nothing if the bus cannot carry it.
  [[nodiscard]] std::optional<std::size_t> payload_size(const Mode& mode) const;

  std::chrono::microseconds period;
  /// From the smallest up.
  std::vector<std::size_t> payload_sizes;
};

/// Throws InputError if a format, size or rate that the options list is in no mode.
[[nodiscard]] std::vector<Webcam::Format> offered_formats(const Options& options);

/// Such as "640x480".
[[nodiscard]] std::string size_text(Size size);

}  // namespace ovcam::emulator::uvc
