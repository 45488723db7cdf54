#include "emulator/ov528/firmware/dialects.hpp"

#include <algorithm>
#include <array>

namespace ovcam::emulator::ov528 {
namespace {

using enum serial::Encoding;

Dialect c328() {
  return {.name = "c328",
          .rates = {7200, 9600, 14400, 19200, 28800, 38400, 57600, 115200},
          .colors = {gray2, gray4, gray8, rgb444, rgb565, jpeg},
          // Its manual lists only the first two, but examples and clients use the others.
          .raw_sizes = {{1, {80, 60}}, {3, {160, 120}}, {5, {320, 240}}, {7, {640, 480}}},
          .jpeg_sizes = {{1, {80, 64}}, {3, {160, 128}}, {5, {320, 240}}, {7, {640, 480}}},
          .optional_commands = {Id::power_off, Id::light},
          .has_app0 = true};
}

Dialect grove() {
  Dialect dialect = c328();
  dialect.name = "grove";
  dialect.jpeg_sizes = {{3, {160, 120}}, {5, {320, 240}}, {7, {640, 480}}};
  dialect.optional_commands = {Id::power_off};
  dialect.has_jpeg_type_3 = true;
  dialect.address_bits = 0xe0;
  dialect.quality = 40;
  dialect.chroma = Chroma::yuv422;
  dialect.has_app0 = false;
  return dialect;
}

Dialect ucam() {
  Dialect dialect = c328();
  dialect.name = "ucam";
  dialect.rates = {14400, 57600, 115200};
  dialect.colors = {gray2, gray4, gray8, rgb332, rgb444, rgb565, jpeg};
  dialect.raw_sizes.push_back({0x09, {128, 128}});
  dialect.raw_sizes.push_back({0x0b, {128, 96}});
  return dialect;
}

Dialect ucam2() {
  return {.name = "ucam2",
          .rates = {9600, 14400, 56000, 57600, 115200, 921600},
          .colors = {gray8, rgb565, jpeg, crycby},
          .raw_sizes = {{1, {80, 60}}, {3, {160, 120}}, {0x09, {128, 128}}, {0x0b, {128, 96}}},
          .jpeg_sizes = {{3, {160, 128}}, {5, {320, 240}}, {7, {640, 480}}},
          .optional_commands = {Id::light},
          .reset_clears_rate = true,
          .sleeps_after = std::chrono::seconds(15),
          .quality = 70};
}

Dialect ucam3() {
  Dialect dialect = ucam2();
  dialect.name = "ucam3";
  dialect.raw_sizes.push_back({0x08, {128, 96}});  // as some clients misread 0B
  dialect.optional_commands = {Id::light, Id::levels, Id::sleep};
  dialect.first_package_id = 1;
  dialect.ends_past_last_package = true;
  return dialect;
}

}  // namespace

std::span<const Dialect> dialects() {
  static const std::array table = {c328(), grove(), ucam(), ucam2(), ucam3()};
  return table;
}

std::span<const std::string_view> dialect_names() {
  static const auto names = [] {
    std::vector<std::string_view> all(dialects().size());
    std::ranges::transform(dialects(), all.begin(), &Dialect::name);
    return all;
  }();
  return names;
}

const Dialect* find_dialect(std::string_view name) {
  const auto all = dialects();
  const auto found = name.empty() ? all.begin() : std::ranges::find(all, name, &Dialect::name);
  return found == all.end() ? nullptr : &*found;
}

}  // namespace ovcam::emulator::ov528
