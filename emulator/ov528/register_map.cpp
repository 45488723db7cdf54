// The register table (datasheet, table 6). The datasheet names most registers and explains few.
// It calls register 53 GOF as well as 4F; its formula shows that BOF is meant.
#include "emulator/ov528/fields.hpp"

namespace ovcam::emulator::ov528 {
namespace {

using enum Support;

/// A register that consists of one field, and has its name.
Register whole(const BitField& only, std::uint8_t reset, Support support, std::string_view effect) {
  return {only.address, only.name, reset, {only}, support, effect};
}

Register byte(std::uint8_t address, std::string_view name, std::uint8_t reset, Support support,
              std::string_view effect) {
  return whole({address, name, 7, 0}, reset, support, effect);
}

Register status(std::uint8_t address, std::string_view name, Support support,
                std::string_view effect) {
  return whole({address, name, 7, 0, Access::read_only}, 0x00, support, effect);
}

std::vector<Register> all_registers() {
  using namespace field;
  constexpr auto read_only = Access::read_only;
  // clang-format off
  constexpr std::string_view no_failures = "The emulated buffer has no failed cells to map out.";
  constexpr std::string_view one_port = "The firmware reaches both memories through HBWA and HBBWD, and only writes.";
  constexpr std::string_view no_program = "The firmware is a state machine, with no program memory.";
  constexpr std::string_view by_interrupt = "The firmware takes each byte as it comes, from CSD.";
  constexpr std::string_view at_once = "The emulated clocks need no time to start.";
  constexpr std::string_view coefficient = "A coefficient of the matrix, signed, in 64ths.";
  constexpr std::string_view offset = "Signed, and added to the row's sum.";
  constexpr std::string_view step = "A level of the 256-colour palette; a sample takes the nearest, or 0.";
  constexpr std::string_view special = "The special scaler takes its ratio from HPL and VPL.";
  return {
      byte(0x00, "CID", 0x28, modelled, "The chip's ID."),
      whole(hsb, 0x01, choice, "The window's first byte in a line, from 1. Only 1, 5, 9 and so on keep the order Cb Y Cr Y."),
      whole(vsb, 0x01, choice, "The window's first line, from 1."),
      whole(hpl, 0xa0, modelled, "Width after down-sampling, as pixels / 4."),
      whole(vpl, 0x78, modelled, "Height after down-sampling, as lines / 4."),
      {0x05, "PLC", 0x03, {{0x05, "PCLK", 2, 2}, href_polarity, vsync_polarity}, choice, "With HREF or VSYNC inverted, no frame is seen. Either edge of PCLK works."},
      {0x06, "IDC", 0x81, {discard_enable, discard_count}, choice, "Each write adds to the frames that pass before the next capture."},
      whole(jpc, 0x00, modelled, "00 opens the quantisation tables, 9F encodes a frame and BE stops. By our choice decoding is left out, since no command uses it."),
      {0x09, "PVC", 0x00, {button, preview}, modelled, "3F takes a raw frame; while the preview runs, the next is ready without a wait. 00 stops."},
      byte(0x0a, "HBB", 0x28, modelled, "Bytes of a preview transfer / 2, high byte."),
      byte(0x0b, "LBB", 0x15, modelled, "Its low byte."),
      {0x0c, "SBC", 0x1f, {{0x0c, "RTS_POLARITY", 7, 7}, {0x0c, "PHASE", 6, 6}, high_bit_first, data_polarity, {0x0c, "DOWNLOAD", 3, 3}, bus_enable}, modelled, "The enable, the polarity and the bit order act on both directions. By our choice the other bits do nothing: a byte stream has no RTS or phase, and there is no program to download."},
      whole(ubr, 0x7f, modelled, "RS-232 runs at 3686400 / (UBR + 1) / (UCLK + 1) baud. The datasheet's formula has no UCLK; our choice is that of the modules' Set Baudrate command."),
      whole(uclk, 0x01, modelled, "The second divider of the baud rate."),
      whole(cdiv, 0x01, modelled, "Divides the sensor's clock by (CDIV + 1) / 2, which by our choice is rounded down. 80 is undivided."),
      {0x10, "CCC", 0x00, {down_sampling, color, color_select, gray_select}, modelled, "Down-sampling by 1, 2 or 4, and the format of raw pictures. By our choice the reserved colour 11 gives CrYCbY."},
      {0x11, "BFC", 0x00, {{0x11, "TABLE_LOCKED", 6, 6}, {0x11, "ACCESS_MODE", 5, 3}, {0x11, "TABLE", 2, 2}, {0x11, "INCREMENT", 1, 1}, {0x11, "READ", 0, 0}}, stored, "By our choice accesses never collide, and the address always moves on."},
      byte(0x12, "BWA", 0x00, stored, no_failures),
      byte(0x13, "HBWA", 0x00, choice, "The address in the selected memory, in bytes, for writes and transfers: high byte."),
      byte(0x14, "LBWA", 0x00, choice, "Its low byte. A write sets the address."),
      byte(0x15, "HBWD", 0x00, stored, no_failures),
      byte(0x16, "MBWD", 0x00, stored, no_failures),
      byte(0x17, "LBWD", 0x00, stored, no_failures),
      status(0x18, "HBRD", stored, no_failures),
      status(0x19, "MBRD", stored, no_failures),
      status(0x1a, "LBRD", stored, no_failures),
      {0x1b, "BAC", 0x01, {{0x1b, "DECODER", 2, 2}, {0x1b, "ENCODER", 1, 1}, {0x1b, "MICROCONTROLLER", 0, 0}}, stored, "Accesses never collide."},
      byte(0x1c, "HBJPB", 0x00, stored, one_port),
      byte(0x1d, "LBJPB", 0x00, stored, one_port),
      byte(0x1e, "HBJPWD", 0x00, stored, one_port),
      byte(0x1f, "LBJPWD", 0x00, stored, one_port),
      status(0x20, "HBJPRD", stored, one_port),
      status(0x21, "LBJPRD", stored, one_port),
      byte(0x22, "HBBWD", 0x00, modelled, "The first of two bytes for the selected memory."),
      byte(0x23, "LBBWD", 0x00, modelled, "The second. A write stores both."),
      status(0x24, "HBBRD", stored, one_port),
      status(0x25, "LBBRD", stored, one_port),
      status(0x26, "HBSRD", stored, by_interrupt),
      status(0x27, "LBSRD", stored, by_interrupt),
      {0x28, "CHC", 0x00, {{0x28, "DECODING", 5, 5}, {0x28, "IN", 4, 4}, output, {0x28, "ENCODING", 1, 0}}, choice, "Writing OUT as 00 sends a preview transfer, and as 01 a piece of a JPEG. 10 passes the firmware's own bytes."},
      byte(0x29, "HBSWD", 0x00, modelled, "The first of two bytes for the host."),
      byte(0x2a, "LBSWD", 0x00, modelled, "The second. A write sends both."),
      whole(csd, 0x00, modelled, "The last byte from the host."),
      {0x2c, "RSTC", 0x06, {logic_running, system_running, suspend}, modelled, "The datasheet only names the bits. By our choice a logic reset stops the preview and clears counters and interrupts; a system reset also restores the registers and empties the memories. Suspend stops the sensor's clock and holds SCCB low."},
      byte(0x2d, "RUST", 0x00, stored, at_once),
      byte(0x2e, "RUET", 0x00, stored, at_once),

      byte(0x48, "C0", 0x40, choice, coefficient),
      byte(0x49, "C1", 0x00, choice, coefficient),
      byte(0x4a, "C2", 0x58, choice, coefficient),
      byte(0x4b, "ROF", 0x00, choice, offset),
      byte(0x4c, "C3", 0x40, choice, coefficient),
      byte(0x4d, "C4", 0x00, choice, coefficient),
      byte(0x4e, "C5", 0x58, choice, coefficient),
      byte(0x4f, "GOF", 0x00, choice, offset),
      byte(0x50, "C6", 0x40, choice, coefficient),
      byte(0x51, "C7", 0x00, choice, coefficient),
      byte(0x52, "C8", 0x58, choice, coefficient),
      byte(0x53, "BOF", 0x00, choice, offset),
      byte(0x54, "RSTP0", 0x24, choice, step),
      byte(0x55, "RSTP1", 0x49, choice, step),
      byte(0x56, "RSTP2", 0x6d, choice, step),
      byte(0x57, "RSTP3", 0x92, choice, step),
      byte(0x58, "RSTP4", 0xb6, choice, step),
      byte(0x59, "RSTP5", 0xdb, choice, step),
      byte(0x5a, "RSTP6", 0xff, choice, step),
      byte(0x5b, "GSTP0", 0x24, choice, step),
      byte(0x5c, "GSTP1", 0x49, choice, step),
      byte(0x5d, "GSTP2", 0x6d, choice, step),
      byte(0x5e, "GSTP3", 0x92, choice, step),
      byte(0x5f, "GSTP4", 0xb6, choice, step),
      byte(0x60, "GSTP5", 0xdb, choice, step),
      byte(0x61, "GSTP6", 0xff, choice, step),
      byte(0x62, "BSTP0", 0x55, choice, step),
      byte(0x63, "BSTP1", 0xaa, choice, step),
      byte(0x64, "BSTP2", 0xff, choice, step),

      {0x65, "CSS", 0x08, {{0x65, "FIFO_STATUS", 7, 4, read_only}, {0x65, "RESERVED", 3, 3, Access::reserved}, {0x65, "PROGRAM_SELECT", 2, 2}, live_select, snapshot_select}, choice, "Selects the memory for captures and transfers: the JPEG buffer keeps the snapshot, and the other a live picture."},
      status(0x66, "HBSRC", modelled, "Bytes received, highest byte."),
      status(0x67, "MBSRC", modelled, "Its middle byte."),
      status(0x68, "LBSRC", modelled, "Its lowest byte."),
      byte(0x69, "HBSRI", 0x00, stored, by_interrupt),
      byte(0x6a, "MBSRI", 0x00, stored, by_interrupt),
      byte(0x6b, "LBSRI", 0x08, stored, by_interrupt),
      status(0x6c, "HBSBTC", modelled, "Bytes sent, highest byte."),
      status(0x6d, "MBSBTC", modelled, "Its middle byte."),
      status(0x6e, "LBSBTC", modelled, "Its lowest byte."),
      byte(0x6f, "HBSBTI", 0x00, choice, "Bytes in a piece of a JPEG, highest byte."),
      byte(0x70, "MBSBTI", 0x00, choice, "Its middle byte."),
      byte(0x71, "LBSBTI", 0x08, choice, "Its lowest byte."),
      {0x72, "QZC", 0xcc, {{0x72, "CHROMA_ROUNDING", 7, 7}, {0x72, "CHROMA_BIAS", 6, 4}, {0x72, "LUMA_ROUNDING", 3, 3}, {0x72, "LUMA_BIAS", 2, 0}}, stored, "libjpeg always rounds to the nearest, as the reset value asks."},
      whole(sbd, 0x10, choice, "A press within this many milliseconds of the last is a bounce."),
      whole(int0m, 0xff, choice, "A 1 keeps that bit of INT0S from interrupting the firmware."),
      {int0s, "INT0S", 0x00, {overflowed, encoded, image_started, button_pressed}, choice, "What has happened since it was last read."},
      byte(0x76, "HBPA", 0x00, stored, no_program),
      byte(0x77, "LBPA", 0x00, stored, no_program),
      byte(0x78, "PWD", 0x00, stored, no_program),
      status(0x79, "PRD", stored, no_program),

      whole(sscs, 0x13, modelled, "SCCB runs at 24 MHz / (SSCS + 1)."),
      {0x7c, "SCCC", 0x07, {{0x7c, "IDLE", 7, 7}, {0x7c, "TOGGLE_SCS", 6, 6}, sccb_stop, sccb_read_bit, sccb_read_byte, {0x7c, "WRITE_BIT", 2, 2}, sccb_write_byte, sccb_start}, modelled, "Runs a step of a cycle. The bit that READ_BIT gives is the ninth of the last byte written."},
      whole(sccw, 0x00, modelled, "The byte to write."),
      whole(sccr, 0x00, modelled, "The byte or bit that was read."),
      {0x7f, "SCCB", 0x00, {sccb_busy}, modelled, "Set until a stop, if the cycle could not start or end."},
      byte(0x80, "INT1M", 0xff, stored, "The firmware polls SCCB, and never decodes."),
      status(0x81, "INT1S", stored, "The firmware polls SCCB, and never decodes."),

      whole(gpio0r, 0x00, modelled, "The levels of pins 1, 3, 6 and 7. By our choice, inputs are pulled up."),
      byte(0x83, "GPIO0D", 0xff, modelled, "A 1 makes the pin an input."),
      byte(0x84, "GPIO0W", 0x0f, modelled, "The levels of the outputs."),
      whole(gpio1r, 0x00, modelled, "The levels of pins 0 to 3. By our choice, inputs are pulled up."),
      byte(0x86, "GPIO1D", 0x00, modelled, "A 1 makes the pin an input."),
      whole(gpio1w, 0xaa, choice, "The levels of the outputs. Pin 0 resets the sensor, pin 1 powers it down and pin 2 lights the LED."),

      whole(jphs, 0x14, choice, "Bytes that the engine leaves free before its tables, for the firmware's SOI and APP0."),
      status(0x89, "HJPES", modelled, "Length of the JPEG / 4, high byte."),
      status(0x8a, "LJPES", modelled, "Its low byte."),
      whole(jpqta, 0x00, choice, "The entry of the quantisation tables: 64 for luma, then 64 for chroma, row by row."),
      whole(jpqtw, 0x00, choice, "Stores that entry while JPC is 00, and moves on to the next."),
      {0x8d, "JPSR", 0x04, {{0x8d, "BYTE_STUFF", 7, 7}, {0x8d, "ENCODER_TABLE", 6, 6}, {0x8d, "QUANTIZATION_TABLE", 5, 5}, {0x8d, "HEADER", 4, 4}, {0x8d, "DECODER_ONE_SHOT", 3, 3}, {0x8d, "ENCODER_ONE_SHOT", 2, 2}, {0x8d, "DECODING", 1, 1}, {0x8d, "CODEC", 0, 0}}, stored, "The engine always encodes one whole picture."},
      byte(0x8e, "HBJEBC", 0x1c, choice, "Blocks in the JPEG, high byte. More than 4:2:0 needs gives 4:2:2."),
      byte(0x8f, "LBJEBC", 0x20, choice, "Its low byte."),
      whole(stcs, 0x00, modelled, "The sum of the bytes sent."),
      whole(srcs, 0x00, modelled, "The sum of the bytes received."),
      whole(jqtrd, 0x00, modelled, "The entry at JPQTA."),
      status(0x93, "HBBRA", modelled, "Where the last transfer ended, high byte."),
      status(0x94, "LBBRA", modelled, "Its low byte."),
      whole(spc0, 0x80, choice, "Any value but 80 stretches the sensor's whole frame to HPL by VPL."),
      byte(0x96, "SPC1", 0x00, stored, special),
      byte(0x97, "SPC2", 0x80, stored, special),
      byte(0x98, "SPC3", 0x00, stored, special),
      byte(0x99, "SPC4", 0x00, stored, special),
      byte(0x9a, "SPC5", 0x00, stored, special),
  };
  // clang-format on
}

}  // namespace

const RegisterMap& register_map() {
  static const RegisterMap map{"ov528", all_registers()};
  return map;
}

}  // namespace ovcam::emulator::ov528
