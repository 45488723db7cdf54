#include "runner/vm/exercise/exercise.hpp"

#include <algorithm>
#include <cstring>
#include <deque>
#include <system_error>
#include <thread>

#include <fmt/format.h>
#include <linux/videodev2.h>
#include <sys/stat.h>

#include "host/decoder.hpp"
#include "host/verify/audit.hpp"
#include "picture/stamp.hpp"
#include "runner/vm/exercise/video_device.hpp"

namespace ovcam::vm {
namespace {

/// For a frame, and for a device that is being plugged in again.
constexpr std::chrono::seconds frame_patience{3};
constexpr std::chrono::seconds device_patience{10};
/// Frames wait to be decoded, so that a slow machine keeps pace with a short stream.
constexpr std::size_t most_waiting = 64;

struct StreamReport {
  std::string text;
  bool flawless = false;
};

struct Findings {
  host::verify::Audit audit;
  /// Without a stamp in the scene, this is all the damage that shows.
  std::int64_t malformed = 0;
  /// Frames before the first whose stamp could be read.
  std::int64_t unnumbered = 0;
  std::deque<VideoFrame> waiting;
  /// What went wrong, apart from the frames' own flaws.
  std::vector<std::string> troubles;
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
  found.unnumbered += found.audit.result().first ? 0 : 1;
}

std::string failed_call(const std::system_error& error) {
  const std::string_view what = error.what();
  const char* name = ::strerrorname_np(error.code().value());
  return fmt::format("{} fails with {}", what.substr(0, what.find(':')),
                     name != nullptr ? name : error.code().message());
}

/// A camera that is plugged in again has a new node of the same name. 0 if there is none.
ino_t node_of(const std::filesystem::path& device) {
  struct stat status{};
  return ::stat(device.c_str(), &status) == 0 ? status.st_ino : 0;
}

bool node_changes(const std::filesystem::path& device, ino_t from, std::chrono::seconds patience) {
  const auto deadline = std::chrono::steady_clock::now() + patience;
  while (node_of(device) == from && std::chrono::steady_clock::now() < deadline) {
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  return node_of(device) != from;
}

bool device_appears(const std::filesystem::path& device) {
  return node_changes(device, 0, device_patience);
}

void audit_down_to(std::size_t waiting, Findings& found) {
  for (; found.waiting.size() > waiting; found.waiting.pop_front()) {
    audit_frame(found.waiting.front(), found);
  }
}

void take_stream(const std::filesystem::path& path, const Routine& routine, bool first_stream,
                 Findings& found) {
  VideoDevice device(path);
  device.start(routine.size);
  const auto end = std::chrono::steady_clock::now() + routine.duration;
  for (int taken = 0; taken < routine.frames || std::chrono::steady_clock::now() < end;) {
    auto frame = device.next_frame(frame_patience);
    if (!frame) {
      found.troubles.push_back(fmt::format("then none for {} s", frame_patience.count()));
      break;
    }
    found.waiting.push_back(std::move(*frame));
    audit_down_to(most_waiting, found);
    try {
      if (++taken == routine.frames / 2 && first_stream) {
        device.nudge_contrast();
      }
    } catch (const std::system_error& error) {
      found.troubles.push_back(failed_call(error));
    }
  }
  device.stop();
}

StreamReport report_stream(const std::filesystem::path& device, const Routine& routine,
                           bool first_stream) {
  Findings found;
  try {
    take_stream(device, routine, first_stream, found);
  } catch (const std::system_error& error) {
    found.troubles.push_back(failed_call(error));
  }
  audit_down_to(0, found);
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
  parts.insert(parts.end(), found.troubles.begin(), found.troubles.end());
  const bool flawless = parts.size() == 1;
  // No flaw, since the camera may have streamed before.
  if (first_stream && seen.first && *seen.first > found.unnumbered) {
    parts.front() += fmt::format(" from number {}", *seen.first);
  }
  return {fmt::format("{}", fmt::join(parts, ", ")), flawless};
}

}  // namespace

bool exercise(const std::filesystem::path& device, const Routine& routine, std::ostream& report) {
  const auto tell = [&](std::string_view when, const StreamReport& stream) {
    report << fmt::format("{}{}: {}\n", device.string(), when, stream.text) << std::flush;
    return stream.flawless;
  };
  const StreamReport no_device{"no such device"};
  if (!device_appears(device)) {
    return tell("", no_device);
  }
  const ino_t node = node_of(device);
  const bool first_is_flawless = tell("", report_stream(device, routine, true));
  // At another size, so that the driver has to set the sensor up again.
  const Routine again{routine.size == Routine::large ? Routine::small : Routine::large,
                      Routine::frames_after_restart};
  const auto restart = [&] {
    return device_appears(device) ? report_stream(device, again, false) : no_device;
  };
  const bool is_same_node = node_of(device) == node;
  StreamReport second = restart();
  // The kernel may have been slow to notice an unplug.
  if (!second.flawless && is_same_node && node_changes(device, node, std::chrono::seconds(1))) {
    second = restart();
  }
  return tell(" after a restart", second) && first_is_flawless;
}

}  // namespace ovcam::vm
