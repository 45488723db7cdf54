// What a driver can do wrong with the standard webcam.
#pragma once

#include <array>

#include "emulator/board/usb_events.hpp"

namespace ovcam::emulator::uvc::rule {

inline constexpr Rule stream_without_commit{
    "stream-without-commit", EventKind::mistake,
    "The host asks for video, but has committed no format for it. None comes."};
inline constexpr Rule alternate_too_small{
    "alternate-below-commit", EventKind::mistake,
    "The alternate's packets are smaller than the committed payload size, so frames come late."};
inline constexpr Rule commit_not_negotiated{
    "commit-not-negotiated", EventKind::mistake,
    "The commit has a format, size or interval that no probe would give. It stalls."};
inline constexpr Rule commit_while_streaming{
    "commit-while-streaming", EventKind::mistake,
    "A commit comes while an isochronous alternate streams. It stalls."};
inline constexpr Rule wrong_control_length{
    "wrong-control-length", EventKind::mistake,
    "SET_CUR has another length than its control. It stalls."};

inline constexpr Rule probe_not_committed{
    "probe-not-committed", EventKind::notice,
    "A stream starts in the mode of an earlier commit, and not in the one that was last probed."};
inline constexpr Rule class_request_refused{
    "class-request-refused", EventKind::notice,
    "A class request stalls for any other reason, which the request error code gives."};

inline constexpr std::array all = {&stream_without_commit, &alternate_too_small,
                                   &commit_not_negotiated, &commit_while_streaming,
                                   &wrong_control_length,  &transfer_while_suspended,
                                   &probe_not_committed,   &class_request_refused};

}  // namespace ovcam::emulator::uvc::rule
