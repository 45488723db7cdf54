// What a driver can do wrong with the OV511+.
#pragma once

#include <array>

#include "emulator/board/usb_events.hpp"

namespace ovcam::emulator::ov511::rule {

inline constexpr Rule packet_size_mismatch{
    "packet-size-mismatch", EventKind::mistake,
    "PKSZ, with the packet number, does not match the alternate's packet size."};
inline constexpr Rule stream_without_bandwidth{
    "stream-without-bandwidth", EventKind::mistake,
    "The host asks for packets at the alternate whose packet size is 0."};
inline constexpr Rule stream_without_en_sys{
    "stream-without-en-sys", EventKind::mistake,
    "The host asks for packets, but never sets EN_SYS, so the clocks stand still."};
inline constexpr Rule stream_under_reset{
    "stream-under-reset", EventKind::mistake,
    "The host asks for packets, but never releases a block of the video path from reset."};
inline constexpr Rule format_change_without_reset{
    "format-change-without-reset", EventKind::mistake,
    "The picture format, packet size or compression changes after streaming, with no reset."};
inline constexpr Rule window_too_narrow{
    "window-too-narrow", EventKind::mistake,
    "The sensor's lines have fewer pixels than PXCNT and PXDV take, so no frame is sent."};
inline constexpr Rule picture_too_large{"picture-too-large", EventKind::mistake,
                                        "A frame does not fit the DRAM in its format."};
inline constexpr Rule compressing_raw_rgb{"compressing-raw-rgb", EventKind::mistake,
                                          "OmniCE is on while the sensor gives RGB."};
inline constexpr Rule tables_not_loaded{
    "tables-not-loaded", EventKind::mistake,
    "A frame is compressed with a look-up table that was not wholly written."};
inline constexpr Rule uv_bus_floating{
    "uv-bus-floating", EventKind::mistake,
    "M400 selects 16-bit input while the sensor drives the Y bus alone."};
inline constexpr Rule pio_during_video{"pio-during-video", EventKind::mistake,
                                       "A frame is captured while ENPIO holds the video buses."};
inline constexpr Rule sccb_launch_while_busy{
    "sccb-launch-while-busy", EventKind::mistake,
    "A cycle is launched before the last has ended, and is ignored."};
inline constexpr Rule sccb_launch_under_reset{
    "sccb-launch-under-reset", EventKind::mistake,
    "A cycle is launched while the SCCB master is held in reset, and is ignored."};
inline constexpr Rule sccb_without_en_sys{
    "sccb-without-en-sys", EventKind::mistake,
    "A cycle is launched before EN_SYS has powered the sensor up."};
inline constexpr Rule sccb_wrong_direction{
    "sccb-wrong-direction", EventKind::mistake,
    "A write cycle uses a read ID (bit 0 set), or a read cycle a write ID."};
inline constexpr Rule sccb_data_read_early{"sccb-data-read-early", EventKind::mistake,
                                           "SIO-0 is read before the read cycle has ended."};
inline constexpr Rule bad_vendor_request{
    "bad-vendor-request", EventKind::mistake,
    "A vendor or class request is no register access, and stalls."};

inline constexpr Rule window_too_short{
    "window-too-short", EventKind::notice,
    "The sensor gives fewer lines than LNCNT asks for, so frames are shorter."};
inline constexpr Rule long_register_access{
    "long-register-access", EventKind::notice,
    "A register access has more than one byte; only the first counts."};
inline constexpr Rule not_configured{
    "not-configured", EventKind::notice,
    "SET_INTERFACE comes without SET_CONFIGURATION, which only a USB/IP host can get away with."};
inline constexpr Rule self_test{"self-test", EventKind::notice,
                                "The factory's self-test is enabled, which is not modelled."};

// clang-format off
inline constexpr std::array all = {
    &packet_size_mismatch, &stream_without_bandwidth, &stream_without_en_sys, &stream_under_reset,
    &format_change_without_reset, &window_too_narrow, &picture_too_large, &compressing_raw_rgb,
    &tables_not_loaded, &uv_bus_floating, &pio_during_video, &sccb_launch_while_busy,
    &sccb_launch_under_reset, &sccb_without_en_sys, &sccb_wrong_direction, &sccb_data_read_early,
    &bad_vendor_request, &transfer_while_suspended, &window_too_short, &long_register_access,
    &not_configured, &self_test};
// clang-format on

}  // namespace ovcam::emulator::ov511::rule
