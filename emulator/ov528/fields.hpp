// The OV528's registers and bit fields, by their names in the datasheet's table 6.
#pragma once

#include <array>
#include <cstdint>

#include "emulator/core/register_map.hpp"

namespace ovcam::emulator::ov528 {

[[nodiscard]] const RegisterMap& register_map();

/// A number in consecutive registers, highest byte first.
struct Wide {
  std::uint8_t address;
  int bytes;
};

namespace field {

// CameraChip interface
inline constexpr BitField hsb{0x01, "HSB", 7, 0};
inline constexpr BitField vsb{0x02, "VSB", 7, 0};
inline constexpr BitField hpl{0x03, "HPL", 7, 0};
inline constexpr BitField vpl{0x04, "VPL", 7, 0};
inline constexpr BitField href_polarity{0x05, "HREF", 1, 1};
inline constexpr BitField vsync_polarity{0x05, "VSYNC", 0, 0};
inline constexpr BitField discard_enable{0x06, "DISCARD", 7, 7};
inline constexpr BitField discard_count{0x06, "FRAMES", 6, 0};
inline constexpr BitField button{0x09, "BUTTON", 7, 7, Access::read_only};
inline constexpr BitField preview{0x09, "PREVIEW", 5, 0};
inline constexpr BitField cdiv{0x0f, "CDIV", 7, 0};
inline constexpr BitField down_sampling{0x10, "DOWN_SAMPLING", 6, 5};
inline constexpr BitField spc0{0x95, "SPC0", 7, 0};
inline constexpr unsigned preview_start = 0x3f;
inline constexpr unsigned no_special_size = 0x80;

// Colour conversion
inline constexpr BitField color{0x10, "COLOR", 4, 4};
inline constexpr BitField color_select{0x10, "COLOR_SELECT", 3, 2};
inline constexpr BitField gray_select{0x10, "GRAY_SELECT", 1, 0};
/// Three rows, for R, G and B, of the coefficients of Y, Cr and Cb and an offset.
inline constexpr std::uint8_t matrix = 0x48;
inline constexpr std::uint8_t red_steps = 0x54;
inline constexpr std::uint8_t green_steps = 0x5b;
inline constexpr std::uint8_t blue_steps = 0x62;

// JPEG engine
inline constexpr BitField jpc{0x08, "JPC", 7, 0};
inline constexpr BitField jphs{0x88, "JPHS", 7, 0};
inline constexpr Wide jpeg_size{0x89, 2};
inline constexpr BitField jpqta{0x8b, "JPQTA", 7, 0};
inline constexpr BitField jpqtw{0x8c, "JPQTW", 7, 0};
inline constexpr Wide block_count{0x8e, 2};
inline constexpr BitField jqtrd{0x92, "JQTRD", 7, 0, Access::read_only};
inline constexpr std::uint8_t jpeg_update_tables = 0x00;
inline constexpr std::uint8_t jpeg_encode = 0x9f;
inline constexpr std::uint8_t jpeg_stop = 0xbe;

// Buffer
inline constexpr Wide transfer_size{0x0a, 2};
inline constexpr Wide buffer_address{0x13, 2};
inline constexpr Wide buffer_data{0x22, 2};
inline constexpr BitField live_select{0x65, "BUFFER_SELECT", 1, 1};
inline constexpr BitField snapshot_select{0x65, "JPEG_BUFFER_SELECT", 0, 0};
inline constexpr Wide read_address{0x93, 2};

// Serial interface
inline constexpr BitField high_bit_first{0x0c, "HIGH_BIT_FIRST", 5, 5};
inline constexpr BitField data_polarity{0x0c, "DATA_POLARITY", 4, 4};
inline constexpr BitField bus_enable{0x0c, "BUS_ENABLE", 2, 0};
inline constexpr BitField ubr{0x0d, "UBR", 7, 0};
inline constexpr BitField uclk{0x0e, "UCLK", 7, 0};
inline constexpr BitField output{0x28, "OUT", 3, 2};
inline constexpr Wide serial_data{0x29, 2};
inline constexpr BitField csd{0x2b, "CSD", 7, 0, Access::read_only};
inline constexpr Wide received_count{0x66, 3};
inline constexpr Wide sent_count{0x6c, 3};
inline constexpr Wide send_limit{0x6f, 3};
inline constexpr BitField stcs{0x90, "STCS", 7, 0, Access::read_only};
inline constexpr BitField srcs{0x91, "SRCS", 7, 0, Access::read_only};
inline constexpr unsigned output_preview = 0;
inline constexpr unsigned output_jpeg = 1;
inline constexpr unsigned output_commands = 2;

// Reset, suspend and interrupts
inline constexpr BitField logic_running{0x2c, "LOGIC_RESET_", 2, 2, Access::write_only};
inline constexpr BitField system_running{0x2c, "SYSTEM_RESET_", 1, 1, Access::write_only};
inline constexpr BitField suspend{0x2c, "SUSPEND", 0, 0, Access::write_only};
inline constexpr BitField sbd{0x73, "SBD", 7, 0};
inline constexpr BitField int0m{0x74, "INT0M", 7, 0};
inline constexpr BitField overflowed{0x75, "OVERFLOW", 7, 7, Access::read_only};
inline constexpr BitField encoded{0x75, "ENCODED", 3, 3, Access::read_only};
inline constexpr BitField image_started{0x75, "IMAGE_START", 1, 1, Access::read_only};
inline constexpr BitField button_pressed{0x75, "SNAPSHOT", 0, 0, Access::read_only};
inline constexpr std::uint8_t int0s = 0x75;

// SCCB master
inline constexpr BitField sscs{0x7b, "SSCS", 7, 0};
inline constexpr BitField sccb_stop{0x7c, "STOP", 5, 5};
inline constexpr BitField sccb_read_bit{0x7c, "READ_BIT", 4, 4};
inline constexpr BitField sccb_read_byte{0x7c, "READ_BYTE", 3, 3};
inline constexpr BitField sccb_write_byte{0x7c, "WRITE_BYTE", 1, 1};
inline constexpr BitField sccb_start{0x7c, "START", 0, 0};
inline constexpr BitField sccw{0x7d, "SCCW", 7, 0};
inline constexpr BitField sccr{0x7e, "SCCR", 7, 0, Access::read_only};
inline constexpr BitField sccb_busy{0x7f, "BUSY", 7, 7, Access::read_only};

// GPIO. Each port has a register to read, one for the direction and one to write, in this order.
inline constexpr BitField gpio0r{0x82, "GPIO0R", 7, 0, Access::read_only};
inline constexpr BitField gpio1r{0x85, "GPIO1R", 7, 0, Access::read_only};
inline constexpr BitField gpio1w{0x87, "GPIO1W", 7, 0};
// What the board has on port 1.
inline constexpr std::uint8_t sensor_reset_pin = 0x01;
inline constexpr std::uint8_t sensor_power_down_pin = 0x02;
inline constexpr std::uint8_t led_pin = 0x04;

}  // namespace field
}  // namespace ovcam::emulator::ov528
