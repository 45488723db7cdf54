#include "runner/vm/exercise/exercise.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <system_error>
#include <thread>

#include <fmt/format.h>
#include <sys/stat.h>

#include "runner/vm/exercise/controls.hpp"
#include "runner/vm/exercise/stream_audit.hpp"
#include "runner/vm/exercise/video_device.hpp"

namespace ovcam::vm {
namespace {

using Phase = StreamRecord::Phase;

/// For a device that is being plugged in again.
constexpr std::chrono::seconds device_patience{10};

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

/// The first stream and that of the controls have the first format that can be read, and the
/// restart has the second.
std::optional<std::uint32_t> format_for(Phase phase, std::vector<std::uint32_t> offered) {
  std::erase_if(offered, std::not_fn(can_read));
  if (offered.empty()) {
    return std::nullopt;
  }
  return offered[phase == Phase::restart && offered.size() > 1 ? 1 : 0];
}

int frames_to_take(const VideoDevice& device, const Routine& routine) {
  // For a driver that does not tell, as gspca_ov519 does not.
  constexpr double usual_rate = 15;
  constexpr double most_frames = 1e9;
  if (!routine.counts_duration_in_frames) {
    return routine.frames;
  }
  const double frames =
      std::chrono::duration<double>(routine.duration).count() * device.rate().value_or(usual_rate);
  return std::max(routine.frames, static_cast<int>(std::lround(std::min(frames, most_frames))));
}

void take_stream(VideoDevice& device, const Routine& routine, Phase phase, StreamAudit& audit) {
  const auto end = std::chrono::steady_clock::now() + routine.duration;
  const int frames = frames_to_take(device, routine);
  for (int taken = 0; taken < frames || std::chrono::steady_clock::now() < end;) {
    auto frame = device.next_frame(VideoDevice::frame_patience);
    if (!frame) {
      audit.add_silence(VideoDevice::frame_patience);
      break;
    }
    audit.add_frame(std::move(*frame));
    try {
      if (++taken == frames / 2 && phase == Phase::first) {
        device.nudge_contrast();
      }
    } catch (const std::system_error& error) {
      audit.add_failed_call(failed_call(error));
    }
  }
}

StreamRecord absent_device(Phase phase) {
  return {.phase = phase,
          .summary = "no such device",
          .flaws = {{Flaw::Type::no_device, "there is no video device"}}};
}

StreamRecord record_stream(const std::filesystem::path& path, const Routine& routine, Phase phase) {
  StreamRecord record{.phase = phase};
  StreamAudit audit(record);
  try {
    VideoDevice device(path);
    device.start(routine.size, format_for(phase, device.formats()));
    if (phase != Phase::controls) {
      take_stream(device, routine, phase, audit);
    } else if (!sample_controls(device, record)) {
      audit.add_silence(VideoDevice::frame_patience);
    }
    device.stop();
  } catch (const std::system_error& error) {
    audit.add_failed_call(failed_call(error));
  }
  audit.finish();
  return record;
}

StreamRecord restart_stream(const Progress& so_far) {
  const std::filesystem::path& device = so_far.device;
  // At another size, so that the driver has to set the sensor up again.
  const Routine again{so_far.routine.size == Routine::large ? Routine::small : Routine::large,
                      Routine::frames_after_restart};
  const auto restart = [&] {
    return device_appears(device) ? record_stream(device, again, Phase::restart)
                                  : absent_device(Phase::restart);
  };
  const bool is_same_node = node_of(device) == so_far.node;
  StreamRecord record = restart();
  // The kernel may have been slow to notice an unplug.
  if (!record.flaws.empty() && is_same_node &&
      node_changes(device, so_far.node, std::chrono::seconds(1))) {
    record = restart();
  }
  return record;
}

template <Phase phase>
StreamRecord routine_stream(const Progress& so_far) {
  return record_stream(so_far.device, so_far.routine, phase);
}

bool is_always_due(const Progress& /*so_far*/) {
  return true;
}

constexpr auto step_table = std::to_array<Step>({
    {Phase::first, "", "in the first stream", is_always_due, routine_stream<Phase::first>},
    {Phase::restart, " after a restart", "after a restart", is_always_due, restart_stream},
    {Phase::controls, " controls", "while the controls are changed",
     [](const Progress& so_far) { return so_far.routine.tries_controls && so_far.flawless; },
     routine_stream<Phase::controls>},
});

}  // namespace

std::span<const Step> exercise_steps() {
  return step_table;
}

const Step& step_of(StreamRecord::Phase phase) {
  return step_table.at(std::ranges::find(step_table, phase, &Step::phase) - step_table.begin());
}

void exercise(const std::filesystem::path& device, const Routine& routine,
              const std::function<void(StreamRecord)>& report) {
  if (!device_appears(device)) {
    report(absent_device(Phase::first));
    return;
  }
  Progress so_far{device, routine, node_of(device)};
  for (const Step& step : step_table) {
    if (step.is_due(so_far)) {
      StreamRecord record = step.run(so_far);
      so_far.flawless = so_far.flawless && record.flaws.empty();
      report(std::move(record));
    }
  }
}

}  // namespace ovcam::vm
