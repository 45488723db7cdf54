#include "vm/exercise/exercise.hpp"

#include <algorithm>
#include <cstring>
#include <system_error>
#include <thread>

#include <fmt/format.h>
#include <linux/videodev2.h>

#include "host/decoder.hpp"
#include "host/verify/audit.hpp"
#include "picture/stamp.hpp"
#include "vm/exercise/video_device.hpp"

namespace ovcam::vm {
namespace {

/// For a frame, and for a device that is being plugged in again.
constexpr std::chrono::seconds frame_patience{3};
constexpr std::chrono::seconds device_patience{6};

struct Findings {
  host::verify::Audit audit;
  /// Without a stamp in the scene, this is all the damage that shows.
  std::int64_t malformed = 0;
};

/// A format that is not known here is only counted.
void audit_frame(const VideoFrame& frame, Findings& found) {
  Picture picture(frame.size, Chroma::yuv420);
  bool whole = !frame.flagged;
  if (frame.format == V4L2_PIX_FMT_OV511) {
    whole &= host::decode_frame(frame.data, picture) == host::Damage::none;
  } else if (frame.format == V4L2_PIX_FMT_YUV420 || frame.format == V4L2_PIX_FMT_GREY) {
    const ByteSpan luma = picture.y.samples();
    std::copy_n(frame.data.begin(), std::min(luma.size(), frame.data.size()), luma.begin());
    whole &= frame.data.size() >= luma.size();
  }
  found.malformed += whole ? 0 : 1;
  found.audit.add(read_stamp(picture.y), whole ? "" : "malformed");
}

std::string failed_call(const std::system_error& error) {
  const std::string_view what = error.what();
  const char* name = ::strerrorname_np(error.code().value());
  return fmt::format("{} fails with {}", what.substr(0, what.find(':')),
                     name != nullptr ? name : error.code().message());
}

bool device_appears(const std::filesystem::path& device) {
  const auto deadline = std::chrono::steady_clock::now() + device_patience;
  while (!std::filesystem::exists(device) && std::chrono::steady_clock::now() < deadline) {
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  return std::filesystem::exists(device);
}

/// Returns what went wrong, apart from the frames' own flaws.
std::vector<std::string> take_stream(const std::filesystem::path& path, const Routine& routine,
                                     bool first_stream, Findings& found) {
  std::vector<std::string> troubles;
  try {
    VideoDevice device(path);
    device.start(routine.size);
    const auto end = std::chrono::steady_clock::now() + routine.duration;
    while (found.audit.result().frames < routine.frames || std::chrono::steady_clock::now() < end) {
      const auto frame = device.next_frame(frame_patience);
      if (!frame) {
        troubles.push_back(fmt::format("then none for {} s", frame_patience.count()));
        break;
      }
      audit_frame(*frame, found);
      try {
        if (first_stream && found.audit.result().frames == routine.frames / 2) {
          device.nudge_contrast();
        }
      } catch (const std::system_error& error) {
        troubles.push_back(failed_call(error));
      }
    }
    device.stop();
  } catch (const std::system_error& error) {
    troubles.push_back(failed_call(error));
  }
  return troubles;
}

ExerciseReport report_stream(const std::filesystem::path& device, const Routine& routine,
                             bool first_stream) {
  Findings found;
  const std::vector<std::string> troubles = take_stream(device, routine, first_stream, found);
  const host::verify::AuditResult& seen = found.audit.result();
  std::vector<std::string> parts = {
      fmt::format("{} frame{}", seen.frames, seen.frames == 1 ? "" : "s")};
  const std::pair<std::int64_t, const char*> flaws[] = {
      {seen.missing, "missing"},
      {seen.repeated, "repeated"},
      {seen.reordered, "reordered"},
      {seen.first ? seen.damaged : found.malformed, "damaged"}};
  for (const auto& [count, what] : flaws) {
    if (count > 0) {
      parts.push_back(fmt::format("{} {}", count, what));
    }
  }
  parts.insert(parts.end(), troubles.begin(), troubles.end());
  const bool flawless = parts.size() == 1;
  // No flaw, since the camera may have streamed before.
  if (first_stream && seen.first.value_or(0) > 0) {
    parts.front() += fmt::format(" from number {}", *seen.first);
  }
  return {fmt::format("{}", fmt::join(parts, ", ")), flawless};
}

}  // namespace

ExerciseReport exercise(const std::filesystem::path& device, const Routine& routine) {
  const ExerciseReport no_device{"no such device", false};
  if (!device_appears(device)) {
    return no_device;
  }
  const ExerciseReport first = report_stream(device, routine, true);
  const ExerciseReport second =
      device_appears(device)
          ? report_stream(device, {routine.size, Routine::frames_after_restart}, false)
          : no_device;
  return {fmt::format("{}; after a restart: {}", first.text, second.text),
          first.flawless && second.flawless};
}

}  // namespace ovcam::vm
