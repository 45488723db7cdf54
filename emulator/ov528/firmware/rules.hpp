// What a client can do wrong with a serial camera.
#pragma once

#include <array>

#include "emulator/core/events.hpp"

namespace ovcam::emulator::ov528::rule {

inline constexpr Rule command_before_sync{
    "command-before-sync", EventKind::mistake,
    "A command comes with no handshake since power-on, a full reset or Power Off, and is ignored."};
inline constexpr Rule incomplete_command{"incomplete-command", EventKind::mistake,
                                         "A command stops short of its six bytes."};
inline constexpr Rule unknown_command{"unknown-command", EventKind::mistake,
                                      "The dialect has no command of that ID."};
inline constexpr Rule bad_parameter{
    "bad-parameter", EventKind::mistake,
    "A command has a type, size or other value that the dialect or the sensor lacks."};
inline constexpr Rule no_snapshot{"no-snapshot", EventKind::mistake,
                                  "Get Picture asks for the snapshot, and none was taken."};
inline constexpr Rule package_out_of_range{"package-out-of-range", EventKind::mistake,
                                           "A package past the picture's end is requested."};
inline constexpr Rule baud_mismatch{
    "baud-mismatch", EventKind::mistake,
    "A command comes at another rate than the camera's. It is carried out all the same."};
inline constexpr Rule receiver_overrun{
    "receiver-overrun", EventKind::mistake,
    "Commands keep coming while their replies are neither read nor awaited, and are lost."};

inline constexpr Rule command_while_asleep{
    "command-while-asleep", EventKind::notice,
    "A command is ignored by a camera that has fallen asleep, or lost power, by itself."};
inline constexpr Rule stray_bytes{"stray-bytes", EventKind::notice,
                                  "Bytes between commands are skipped."};
inline constexpr Rule handshake_unfinished{"handshake-unfinished", EventKind::notice,
                                           "The host does not acknowledge the camera's SYNC."};
inline constexpr Rule unusual_rate{
    "unusual-rate", EventKind::notice,
    "SYNC comes at a rate that the module would not detect, or at a new one."};
inline constexpr Rule package_repeated{
    "package-repeated", EventKind::notice,
    "The same package is requested five times in a row. The message names the likely cause."};

inline constexpr std::array all = {
    &command_before_sync,  &incomplete_command,   &unknown_command,      &bad_parameter,
    &no_snapshot,          &package_out_of_range, &baud_mismatch,        &receiver_overrun,
    &command_while_asleep, &stray_bytes,          &handshake_unfinished, &unusual_rate,
    &package_repeated};

}  // namespace ovcam::emulator::ov528::rule
