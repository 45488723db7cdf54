// Learns about a file from ffmpeg before it is played. Every failure is an InputError of one line.
#pragma once

#include <filesystem>

#include "picture/animation.hpp"
#include "picture/ffmpeg.hpp"

namespace ovcam {

/// Also checks that ffmpeg decodes the start of the file, and that the file is not cut short.
[[nodiscard]] VideoTraits probe_video(const std::filesystem::path& path);

/// For an animation, in which each picture is one packet.
[[nodiscard]] PictureEnds packet_ends(const std::filesystem::path& path);

}  // namespace ovcam
