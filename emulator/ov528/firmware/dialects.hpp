// The modules that speak the protocol, as a table of their differences.
#pragma once

#include <chrono>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "emulator/ov528/firmware/commands.hpp"
#include "picture/picture.hpp"
#include "protocol/serial/sent_picture.hpp"

namespace ovcam::emulator::ov528 {

struct SizeCode {
  std::uint8_t code;
  Size size;
};

struct Dialect {
  std::string_view name;
  /// The rates that the module detects at SYNC.
  std::vector<int> rates;
  std::vector<serial::Encoding> colors;
  std::vector<SizeCode> raw_sizes;
  std::vector<SizeCode> jpeg_sizes;
  /// Of Power Off, Light, Contrast/Brightness/Exposure and Sleep, those that it has.
  std::vector<Id> optional_commands;

  /// The ID in the reply to request 0.
  int first_package_id = 0;
  /// A request for one package past the end finishes the transfer, with no reply.
  bool ends_past_last_package = false;
  /// Get Picture also takes type 03 for a live JPEG.
  bool has_jpeg_type_3 = false;
  /// The bits of the ID byte that are a camera's address.
  std::uint8_t address_bits = 0;
  bool reset_clears_rate = false;
  /// Zero is never.
  std::chrono::seconds sleeps_after{0};

  /// On libjpeg's scale, at the larger sizes.
  int quality = 50;
  Chroma chroma = Chroma::yuv420;
  /// A JFIF segment with counting bytes in place of its values follows SOI.
  bool has_app0 = false;
};

/// The default comes first.
[[nodiscard]] std::span<const Dialect> dialects();
[[nodiscard]] std::span<const std::string_view> dialect_names();
/// Null for an unknown name. The empty one is the default.
[[nodiscard]] const Dialect* find_dialect(std::string_view name);

}  // namespace ovcam::emulator::ov528
