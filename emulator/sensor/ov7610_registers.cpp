// OV7610 datasheet, table 3. Where it gives two reset values, the interlaced one applies.
#include "emulator/sensor/ov7610_registers.hpp"

#include "emulator/sensor/fields.hpp"

namespace ovcam::emulator::sensor {
namespace {

constexpr BitField spare(std::uint8_t address, std::uint8_t high, std::uint8_t low) {
  return {address, "reserved", high, low, Access::reserved};
}

Register reserved_register(std::uint8_t address, std::string_view name, std::uint8_t reset,
                           int count = 1) {
  return {address, name, reset, {spare(address, 7, 0)}, Support::stored, "Reserved.", count};
}

Register matrix_register(std::uint8_t address, std::string_view name, std::uint8_t reset,
                         std::string_view field_name) {
  return {address,         name,
          reset,           {{address, field_name, 7, 0}},
          Support::stored, "No source says how the value becomes a coefficient."};
}

}  // namespace

std::vector<Register> ov7610_registers() {
  using enum Support;
  using namespace field;
  // clang-format off
  return {
      {0x00, "Gain", 0x00, {gain}, modelled,
       "Gain from 1 to 7.75. While AGC runs it shows the loop's value."},
      {0x01, "Blue", 0x80, {blue_balance}, choice,
       "Blue gain from 1/3 to 3, and 1 at 80. While AWB runs it shows the loop's value."},
      {0x02, "Red", 0x80, {red_balance}, choice,
       "Red gain from 1/3 to 3, and 1 at 80. While AWB runs it shows the loop's value."},
      {0x03, "Sat", 0x80, {saturation}, choice,
       "Scales U and V from 0 to 2 times; 7F and 80 leave them."},
      reserved_register(0x04, "Rsvd04", 0x80),
      {0x05, "Cnt", 0x00, {contrast}, choice,
       "Scales Y from 0.5 to 1.5 times; 7F and 80 leave it. It acts from its first write, "
       "since Linux leaves it at 00."},
      {0x06, "Brt", 0x80, {brightness}, choice,
       "Moves Y by up to 50 levels each way while ALC is off; 7F and 80 leave it."},
      {0x07, "Shp", 0x80, {sharpness}, choice,
       "With SHARPEN set, sharpens Y below 80 and softens it above."},
      reserved_register(0x08, "Rsvd08", 0x00, 4),
      {0x0c, "Blue Bias", 0x20, {blue_bias}, choice,
       "Blue gain from 0.75 to 1.25, which AWB does not undo; 20 to 24 leave it."},
      {0x0d, "Red Bias", 0x20, {red_bias}, choice,
       "Red gain from 0.75 to 1.25, which AWB does not undo; 20 to 24 leave it."},
      {0x0e, "Gamma Coeff", 0x8c,
       {extra_gain, {0x0e, "NO_FILTER_COMPENSATION", 6, 6}, spare(0x0e, 5, 5), awb_chroma_limit,
        gamma_045, gamma_trim}, modelled,
       "Doubles the gain, shapes the gamma curve, and limits the colours that S-AWB meters. "
       "The colour filters are ideal, so they need no compensation."},
      {0x0f, "WB Range", 0x05,
       {{0x0f, "AEC_METHOD_1", 7, 7}, {0x0f, "AEC_METHOD_2", 6, 6}, {0x0f, "ALC_BLACK", 5, 4},
        awb_upper_level, awb_lower_level}, modelled,
       "Limits the levels that S-AWB meters. The AEC methods are not described, and the black "
       "level is an analogue reference."},
      {0x10, "Exp", 0x7f, {exposure}, modelled,
       "Exposure in steps of two lines. While AEC runs it shows the loop's value."},
      {0x11, "Clock", 0x00, {sync_polarity, prescaler}, modelled,
       "30 / (CLK + 1) frames a second. With VSYNC inverted, a bridge sees the field begin at "
       "the pulse's end."},
      {0x12, "Common A", 0x24,
       {soft_reset, mirror, agc, luma_first, rgb, awb, color_bars, {0x12, "LINE_BLC", 0, 0}},
       modelled,
       "Soft reset, mirror, AGC, 8-bit byte order, RGB, AWB and colour bars, which by our choice "
       "are at 75%. Black does not drift here, so both kinds of calibration give the same."},
      {0x13, "Common B", 0x01,
       {spare(0x13, 7, 6), eight_bit, ccir656, {0x13, "COMPOSITE_SYNC", 3, 3}, tristate,
        single_frame, auto_adjust}, modelled,
       "8-bit and CCIR656 output, floating buses, single frame, and the main switch of the "
       "automatic loops. By our choice CHSYNC and CCIR656's codes are left out, since no bridge "
       "reads them."},
      {0x14, "Common C", 0x00,
       {spare(0x14, 7, 6), quarter, frame_sync, invert_href, gamma, spare(0x14, 1, 0)}, modelled,
       "Quarter size, VSYNC in odd fields only, HREF around the blanking, and gamma. By our "
       "choice a pixel at quarter size is the mean of four, where the datasheet speaks of "
       "subsampling."},
      {0x15, "Common D", 0x00, {spare(0x15, 7, 7), invert_pclk, spare(0x15, 5, 1), u_first}, choice,
       "The edge of PCLK, and the order of U and V. The datasheet gives both orders; here 1 "
       "puts U first."},
      {0x16, "Field Divide", 0x03, {field_interval, field_mode}, modelled,
       "Chooses the fields that show HREF. By our choice a progressive frame counts as two "
       "fields."},
      {0x17, "Horizontal Window Start", 0x38, {column_start}, modelled,
       "The window's first column."},
      {0x18, "Horizontal Window End", 0x03, {column_end}, modelled,
       "The column at which the window ends. By our choice a window is cut to the scene's width, where the OV7610's datasheet allows 644 columns."},
      {0x19, "Vertical Window Start", 0x05, {row_start}, modelled, "The window's first row."},
      {0x1a, "Vertical Window End", 0xf4, {row_end}, modelled, "The window's last row. By our choice a window is cut to the scene's height, where the OV7610's datasheet allows 484 rows."},
      {0x1b, "Pixel Shift", 0x34, {pixel_shift}, choice,
       "Moves the picture right (higher) or left (lower) in the window, filling with black. The direction is our choice: the OV7610's datasheet says that a higher value delays the pixels, which moves them right, but calls that left."},
      {0x1c, "Manufacture ID High", 0x7f, {{0x1c, "MIDH", 7, 0, Access::read_only}}, modelled,
       "Identity."},
      {0x1d, "Manufacture ID Low", 0xa2, {{0x1d, "MIDL", 7, 0, Access::read_only}}, modelled,
       "Identity."},
      reserved_register(0x1e, "Test A", 0xc4),
      reserved_register(0x1f, "Test B", 0x04),
      {0x20, "Common E", 0x00,
       {wide_line, averages, field::sharpen, aperture, smart_awb, {0x20, "AWB_METHOD", 2, 2}, fast_awb,
        {0x20, "HIGH_DRIVE", 0, 0}}, modelled,
       "Lines of 720 pixels, averages in the last pixels, sharpness, aperture correction, and "
       "AWB's metering and speed. The datasheet starts a long line with 76 black pixels in one "
       "place and 80 in another; our choice is 80. It does not describe the AWB method, and the "
       "drive strength is only electrical."},
      {0x21, "Y Offset", 0x80, {y_increase, y_offset}, choice,
       "With MANUAL_OFFSETS set, moves Y by one level a step."},
      {0x22, "U Offset", 0x80, {u_increase, u_offset}, choice,
       "With MANUAL_OFFSETS set, moves U by one level a step."},
      reserved_register(0x23, "Rsvd23", 0x40),
      {0x24, "ECW", 0x18, {white_level}, choice,
       "With realistic optics, more makes AEC aim brighter. It hunts if ECW + ECB is too low."},
      {0x25, "ECB", 0x3f, {black_level}, choice,
       "With realistic optics, more makes AEC aim darker. It hunts if ECW + ECB is too low."},
      {0x26, "Common F", 0x80,
       {aperture_coring, aperture_gain, spare(0x26, 3, 3), swap_bits,
        {0x26, "AD_CALIBRATION", 1, 1}, spare(0x26, 0, 0)}, modelled,
       "Threshold and strength of aperture correction, and the order of the bits. The datasheet "
       "gives the lowest strength as both 0% and 50%; our choice is 0%. The converters are ideal, "
       "so they need no calibration."},
      {0x27, "Common G", 0x80,
       {set_to_c, spare(0x27, 3, 3), manual_offsets, full_range, spare(0x27, 0, 0)},
       modelled,
       "Manual offsets, and the range: 01 to FE, or clipped to CCIR601's."},
      {0x28, "Common H", 0x00,
       {one_line, black_and_white, progressive, stop_aec_agc, stop_agc, green_on_y, fixed_gain,
        higher_agc}, modelled,
       "Raw and monochrome formats, progressive scan, holding AEC and AGC, a doubled gain, and "
       "AGC's limit: 3.875 or 7.75."},
      {0x29, "Common I", 0x03,
       {stop_aec, external_sync, spare(0x29, 5, 4), center_metering, spare(0x29, 2, 2), version},
       modelled,
       "Holds AEC, waits for an external sync, meters the centre, and gives the version. The OV7610's datasheet has the reset value 00; our choice is the version by which Linux knows each sensor."},
      {0x2a, "Frame Rate H", 0x00,
       {adjust_rate, rate_high, delay_uv, {0x2a, "Y_ADJUST", 3, 3}, set_to_4},
       modelled,
       "Enables the frame-rate adjustment and holds its top bits; delays U and V by two pixels. "
       "No source says what Y_ADJUST adjusts."},
      {0x2b, "Frame Rate L", 0x00, {rate_low}, modelled,
       "Adds pixel clocks to each line's 858, and so tunes the band filter."},
      {0x2c, "ALC", 0x88, {{0x2c, "HIGH_LEVEL", 7, 4}, {0x2c, "STEP", 3, 0}}, stored,
       "It tunes an analogue loop against a drift of the black level, which does not drift here."},
      {0x2d, "Common J", 0x00,
       {slow_aec, same_fields, {0x2d, "SLOW_ALC", 5, 5}, auto_level, spare(0x2d, 3, 3), band_filter,
        set_to_3}, modelled,
       "AEC's speed, the same quarter-size rows in both fields, automatic brightness, and the "
       "band filter. ALC has nothing to correct, so its speed does not show."},
      {0x2e, "V Offset", 0x80, {v_increase, v_offset}, choice,
       "With MANUAL_OFFSETS set, moves V by one level a step."},
      {0x2f, "Array Bias", 0x50, {{0x2f, "BIAS", 7, 0}}, stored, "An analogue factory setting."},
      matrix_register(0x30, "Red Matrix", 0x31, "RMX"),
      matrix_register(0x31, "Green Matrix", 0x61, "GMX"),
      matrix_register(0x32, "Blue Matrix", 0xdc, "BMX"),
      reserved_register(0x33, "Rsvd33", 0x80),
      {0x34, "Bias Adjust", 0x69,
       {adc_reference, {0x34, "UV_BANDWIDTH", 5, 4}, {0x34, "PEAK_LEVEL", 3, 2},
        {0x34, "CLIP_VOLTAGE", 1, 0}}, modelled,
       "The converters' gain: 1, 0.9, 0.84 or 0.75. By our choice the reset value leaves the "
       "picture alone. The other fields trim analogue stages, and do nothing here."},
      {0x35, "Common L", 0x54,
       {{0x35, "Y_DELAY", 7, 5}, {0x35, "UV_FILTER_1", 4, 4}, {0x35, "UV_FILTER_2", 3, 3},
        {0x35, "Y_ALGORITHM", 2, 2}, {0x35, "SET_TO_1", 1, 1}, spare(0x35, 0, 0)}, stored,
       "Analogue delays and filters whose size no source gives."},
      reserved_register(0x36, "Rsvd36", 0x00, 2),
      {0x38, "Common K", 0x81,
       {{0x38, "HREF_EDGE", 7, 7}, {0x38, "HIGH_DRIVE", 6, 6}, spare(0x38, 5, 5),
        {0x38, "ZV_PORT", 4, 4}, quick_settle, spare(0x38, 2, 2), brisk_slow_awb,
        spare(0x38, 0, 0)}, modelled,
       "Settles the loops at once after a change of mode, and speeds up slow AWB. The rest moves "
       "edges by less than a bridge can see."},
      {0xff, "Don't-Care Status", 0x55, {spare(0xff, 7, 1), ninth_bit_seen}, choice,
       "Turns from 55 to 54 when a phase ends before its ninth bit; write 55 to clear. SCCB "
       "defines it but gives no address."},
  };
  // clang-format on
}

}  // namespace ovcam::emulator::sensor
