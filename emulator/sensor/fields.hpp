// The bit fields that the sensor acts on (OV7610 datasheet, table 3).
#pragma once

#include "emulator/core/register_map.hpp"

namespace ovcam::emulator::sensor::field {

inline constexpr BitField gain{0x00, "GC", 5, 0};
inline constexpr BitField blue_balance{0x01, "BLU", 7, 0};
inline constexpr BitField red_balance{0x02, "RED", 7, 0};
inline constexpr BitField saturation{0x03, "SAT", 7, 0};
inline constexpr BitField contrast{0x05, "CTR", 7, 0};
inline constexpr BitField brightness{0x06, "BRT", 7, 0};
inline constexpr BitField sharpness{0x07, "SHP", 7, 0};
inline constexpr BitField blue_bias{0x0c, "BBS", 5, 0};
inline constexpr BitField red_bias{0x0d, "RBS", 5, 0};

inline constexpr BitField extra_gain{0x0e, "EXTRA_GAIN", 7, 7};
inline constexpr BitField awb_chroma_limit{0x0e, "S_AWB_LIMIT", 4, 3};
inline constexpr BitField gamma_045{0x0e, "GAMMA_045", 2, 2};
inline constexpr BitField gamma_trim{0x0e, "GAMMA_TRIM", 1, 0};
inline constexpr BitField awb_upper_level{0x0f, "S_AWB_UPPER", 3, 2};
inline constexpr BitField awb_lower_level{0x0f, "S_AWB_LOWER", 1, 0};

inline constexpr BitField exposure{0x10, "EC", 7, 0};
inline constexpr BitField sync_polarity{0x11, "SYN", 7, 6};
inline constexpr BitField prescaler{0x11, "CLK", 5, 0};

inline constexpr BitField soft_reset{0x12, "RESET", 7, 7, Access::command};
inline constexpr BitField mirror{0x12, "MIRROR", 6, 6};
inline constexpr BitField agc{0x12, "AGC", 5, 5};
inline constexpr BitField luma_first{0x12, "XY8", 4, 4};
inline constexpr BitField rgb{0x12, "RGB", 3, 3};
inline constexpr BitField awb{0x12, "AWB", 2, 2};
inline constexpr BitField color_bars{0x12, "COLOR_BARS", 1, 1};

inline constexpr BitField eight_bit{0x13, "EIGHT_BIT", 5, 5};
inline constexpr BitField ccir656{0x13, "CCIR656", 4, 4};
inline constexpr BitField tristate{0x13, "TRISTATE", 2, 2};
inline constexpr BitField single_frame{0x13, "SINGLE_FRAME", 1, 1};
inline constexpr BitField auto_adjust{0x13, "AUTO", 0, 0};

inline constexpr BitField quarter{0x14, "CIF", 5, 5};
inline constexpr BitField frame_sync{0x14, "FRAME_SYNC", 4, 4};
inline constexpr BitField invert_href{0x14, "INVERT_HREF", 3, 3};
inline constexpr BitField gamma{0x14, "GAMMA", 2, 2};

inline constexpr BitField invert_pclk{0x15, "INVERT_PCLK", 6, 6};
inline constexpr BitField u_first{0x15, "XUV", 0, 0};
inline constexpr BitField field_interval{0x16, "INTERVAL", 7, 2};
inline constexpr BitField field_mode{0x16, "MODE", 1, 0};

inline constexpr BitField column_start{0x17, "HS", 7, 0};
inline constexpr BitField column_end{0x18, "HE", 7, 0};
inline constexpr BitField row_start{0x19, "VS", 7, 0};
inline constexpr BitField row_end{0x1a, "VE", 7, 0};
inline constexpr BitField pixel_shift{0x1b, "PS", 7, 0};

inline constexpr BitField wide_line{0x20, "W720", 7, 7};
inline constexpr BitField averages{0x20, "AVERAGES", 6, 6};
inline constexpr BitField sharpen{0x20, "SHARPEN", 5, 5};
inline constexpr BitField aperture{0x20, "APERTURE", 4, 4};
inline constexpr BitField smart_awb{0x20, "S_AWB", 3, 3};
inline constexpr BitField fast_awb{0x20, "FAST_AWB", 1, 1};

inline constexpr BitField y_increase{0x21, "INCREASE", 7, 7};
inline constexpr BitField y_offset{0x21, "YOF", 6, 0};
inline constexpr BitField u_increase{0x22, "INCREASE", 7, 7};
inline constexpr BitField u_offset{0x22, "UOF", 6, 0};
inline constexpr BitField v_increase{0x2e, "INCREASE", 7, 7};
inline constexpr BitField v_offset{0x2e, "VOF", 6, 0};

inline constexpr BitField white_level{0x24, "AEW", 7, 0};
inline constexpr BitField black_level{0x25, "AEB", 7, 0};

inline constexpr BitField aperture_coring{0x26, "CORING", 7, 6};
inline constexpr BitField aperture_gain{0x26, "APERTURE_GAIN", 5, 4};
inline constexpr BitField swap_bits{0x26, "SWAP_BITS", 2, 2};
inline constexpr BitField manual_offsets{0x27, "MANUAL_OFFSETS", 2, 2};
inline constexpr BitField full_range{0x27, "FULL_RANGE", 1, 1};

inline constexpr BitField one_line{0x28, "ONE_LINE", 7, 7};
inline constexpr BitField black_and_white{0x28, "BW", 6, 6};
inline constexpr BitField progressive{0x28, "PROGRESSIVE", 5, 5};
inline constexpr BitField stop_aec_agc{0x28, "STOP_AEC_AGC", 4, 4};
inline constexpr BitField stop_agc{0x28, "STOP_AGC", 3, 3};
inline constexpr BitField green_on_y{0x28, "YG", 2, 2};
inline constexpr BitField fixed_gain{0x28, "FIXED_GAIN", 1, 1};
inline constexpr BitField higher_agc{0x28, "HIGHER_AGC", 0, 0};

inline constexpr BitField stop_aec{0x29, "STOP_AEC", 7, 7};
inline constexpr BitField external_sync{0x29, "EXTERNAL_SYNC", 6, 6};
inline constexpr BitField center_metering{0x29, "CENTER", 3, 3};
inline constexpr BitField version{0x29, "VERSION", 1, 0, Access::read_only};

inline constexpr BitField adjust_rate{0x2a, "ADJUST", 7, 7};
inline constexpr BitField rate_high{0x2a, "EHS_HIGH", 6, 5};
inline constexpr BitField delay_uv{0x2a, "DELAY_UV", 4, 4};
inline constexpr BitField rate_low{0x2b, "EHS_LOW", 7, 0};

inline constexpr BitField slow_aec{0x2d, "SLOW_AEC", 7, 7};
inline constexpr BitField same_fields{0x2d, "CIF60", 6, 6};
inline constexpr BitField auto_level{0x2d, "ALC", 4, 4};
inline constexpr BitField band_filter{0x2d, "BAND_FILTER", 2, 2};

inline constexpr BitField adc_reference{0x34, "AD_REFERENCE", 7, 6};
inline constexpr BitField quick_settle{0x38, "QUICK_STABLE", 3, 3};
inline constexpr BitField brisk_slow_awb{0x38, "AWB_SETTLE", 1, 1};

// Bits with one prescribed value, which is not the one that they reset to.
inline constexpr BitField set_to_c{0x27, "SET_TO_C", 7, 4};
inline constexpr BitField set_to_4{0x2a, "SET_TO_4", 2, 0};
inline constexpr BitField set_to_3{0x2d, "SET_TO_3", 1, 0};

// The OV7620 alone.
inline constexpr BitField y_gamma{0x64, "Y_GAMMA", 7, 1};
inline constexpr BitField y_gamma_enable{0x64, "ENABLE", 0, 0};

// SCCB specification, section 3.2.3.
inline constexpr BitField ninth_bit_seen{0xff, "NINTH_BIT_SEEN", 0, 0};

}  // namespace ovcam::emulator::sensor::field
