#include "runner/vm/exercise/exercise.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <system_error>

#include <fmt/format.h>

#include "runner/vm/exercise/controls.hpp"
#include "runner/vm/exercise/device_watch.hpp"
#include "runner/vm/exercise/disturbances.hpp"
#include "runner/vm/exercise/video_device.hpp"

namespace ovcam::vm {
namespace {

using Phase = StreamRecord::Phase;
using scenario::Routine;

constexpr auto step_table = std::to_array<Step>({
    {Phase::first, "", "in the first stream"},
    {Phase::close, " until a close", "in the stream that is closed", Routine::close},
    {Phase::unbind, " until an unbind", "in the stream that is unbound", Routine::unbind},
    {Phase::reset, " until a reset", "in the stream that is reset", Routine::reset},
    {Phase::suspend, " across a suspend", "across a suspend", Routine::suspend},
    {Phase::restart, " after a restart", "after a restart"},
    {Phase::controls, " controls", "while the controls are changed"},
});

std::string failed_call(const std::system_error& error) {
  const std::string_view what = error.what();
  const char* name = ::strerrorname_np(error.code().value());
  return fmt::format("{} fails with {}", what.substr(0, what.find(':')),
                     name != nullptr ? name : error.code().message());
}

/// The restart has the second format that can be read, and the other streams have the first.
std::optional<std::uint32_t> format_for(Phase phase, std::vector<std::uint32_t> offered) {
  std::erase_if(offered, std::not_fn(can_read));
  if (offered.empty()) {
    return std::nullopt;
  }
  return offered[phase == Phase::restart && offered.size() > 1 ? 1 : 0];
}

/// One device on its way through the steps.
class DeviceExercise {
 public:
  DeviceExercise(const std::filesystem::path& device, const ExerciseOptions& options,
                 HostLink& host)
      : watch_(device, host), options_(options), host_(host) {}

  StreamRecord run(Phase phase) {
    if (!watch_.appears()) {
      host_.begin_stream();
      host_.add_absence();
      return host_.end_stream({});
    }
    const ino_t node = watch_.node();
    const bool is_old_node = std::exchange(last_node_, node) == node;
    StreamRecord record = record_stream(phase);
    // It may have met the last moments of a camera that an earlier stream saw unplugged.
    if (phase != Phase::first && !record.flaws.empty() && is_old_node && watch_.loses(node)) {
      return run(phase);
    }
    return record;
  }

 private:
  StreamRecord record_stream(Phase phase) {
    StreamRecord record;
    host_.begin_stream();
    const auto noting_failure = [this](const auto& action) {
      try {
        action();
      } catch (const std::system_error& error) {
        host_.add_failed_call(failed_call(error));
      }
    };
    after_close_ = nullptr;
    noting_failure([&] { stream(phase, record); });
    if (after_close_) {
      noting_failure(after_close_);
    }
    return host_.end_stream(std::move(record));
  }

  void stream(Phase phase, StreamRecord& record) {
    // The restart has another size, so that the driver has to set the sensor up again.
    const Size other_size =
        options_.size == ExerciseOptions::large ? ExerciseOptions::small : ExerciseOptions::large;
    VideoDevice device(watch_.path(), host_);
    device.start(phase == Phase::restart ? other_size : options_.size,
                 format_for(phase, device.formats()), buffers_for(phase));
    std::optional<ConcurrentUsers> others;
    if (options_.routines.contains(Routine::threads) && phase < Phase::restart) {
      others.emplace(watch_.path(), device.descriptor(), options_.seed);
    }
    if (phase == Phase::first) {
      take_first_stream(device);
    } else if (phase == Phase::controls) {
      if (!sample_controls(device, record)) {
        host_.add_silence();
      }
    } else if (take_frames(device, options_.later_frames) && !disturb(phase, device)) {
      return;
    }
    if (others) {
      others->stop();
    }
    device.stop();
  }

  /// With one for each frame that it takes, none is lost. More would only take time to set up.
  [[nodiscard]] unsigned buffers_for(Phase phase) const {
    constexpr int spare = 2;
    const bool is_open_ended =
        phase == Phase::controls || (phase == Phase::first && options_.duration.count() > 0);
    const int frames = phase == Phase::first ? options_.frames : options_.later_frames;
    return is_open_ended || phase == Phase::suspend
               ? VideoDevice::buffer_count
               : std::min<unsigned>(frames + spare, VideoDevice::buffer_count);
  }

  /// False if the stream has ended with it.
  bool disturb(Phase phase, VideoDevice& device) {
    if (phase == Phase::suspend) {
      host_.note_call("suspend");
      suspend_system();
      host_.add_pause();
      take_frames(device, options_.later_frames);
    } else if (phase == Phase::unbind || phase == Phase::reset) {
      const std::filesystem::path interface = interface_of(watch_.path());
      host_.note_call(phase == Phase::unbind ? "unbind" : "reset");
      if (phase == Phase::reset) {
        reset_port(interface);
      } else {
        after_close_ = [interface, driver = unbind_driver(interface)] {
          bind_driver(driver, interface);
        };
      }
      // An application goes on with the old file. Its calls may fail, but must not do harm.
      try {
        std::ignore = device.has_frame() && device.next_frame();
        device.stop();
      } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch)
      }
    }
    return phase == Phase::suspend || phase == Phase::restart;
  }

  /// False if the stream has stopped.
  bool take_frames(VideoDevice& device, int count) {
    for (int taken = 0; taken < count; ++taken) {
      std::optional<VideoFrame> frame = device.next_frame();
      if (!frame) {
        host_.add_silence();
        return false;
      }
      host_.add_frame(std::move(*frame));
    }
    return true;
  }

  void take_first_stream(VideoDevice& device) {
    const auto start = std::chrono::steady_clock::now();
    const int frames = frames_to_take(device);
    if (!take_frames(device, frames / 2)) {
      return;
    }
    try {
      if (frames > 1) {
        device.nudge_contrast();
      }
    } catch (const std::system_error& error) {
      host_.add_failed_call(failed_call(error));
    }
    const auto has_time_left = [&] {
      const std::optional<CameraState> state = host_.camera_state();
      return (state ? state->stream_time : std::chrono::steady_clock::now() - start) <
             options_.duration;
    };
    for (bool streams = take_frames(device, frames - frames / 2);
         streams && options_.duration.count() > 0 && has_time_left();) {
      streams = take_frames(device, 1);
    }
  }

  /// In a guest it also takes the frames of the duration, for those that a fault keeps back.
  [[nodiscard]] int frames_to_take(const VideoDevice& device) const {
    // For a driver that does not tell, as gspca_ov519 does not.
    constexpr double usual_rate = 15;
    constexpr double most_frames = 1e9;
    const double length = host_ ? std::chrono::duration<double>(options_.duration).count() : 0;
    const double frames = length > 0 ? length * device.rate().value_or(usual_rate) : 0;
    return std::max(options_.frames, static_cast<int>(std::lround(std::min(frames, most_frames))));
  }

  DeviceWatch watch_;
  const ExerciseOptions& options_;
  HostLink& host_;
  /// That of the stream before.
  ino_t last_node_ = 0;
  std::function<void()> after_close_;
};

}  // namespace

bool Step::is_planned(const ExerciseOptions& options) const {
  return phase == Phase::controls ? options.tries_controls
                                  : !routine || options.routines.contains(*routine);
}

std::span<const Step> exercise_steps() {
  return step_table;
}

const Step& step_of(StreamRecord::Phase phase) {
  return step_table.at(std::ranges::find(step_table, phase, &Step::phase) - step_table.begin());
}

void exercise(const std::filesystem::path& device, int index, const ExerciseOptions& options,
              HostLink& host, const std::function<void(const StreamRecord&)>& report) {
  DeviceExercise steps(device, options, host);
  bool flawless = true;
  for (const Step& step : step_table) {
    if (!step.is_planned(options) || (step.phase == Phase::controls && !flawless)) {
      continue;
    }
    host.begin_step(index, step.phase);
    const StreamRecord record = steps.run(step.phase);
    host.keep_record();
    flawless = flawless && record.flaws.empty();
    const bool is_absent = !record.flaws.empty() && record.flaws[0].type == Flaw::Type::no_device;
    report(record);
    if (is_absent && step.phase == Phase::first) {
      return;
    }
  }
}

}  // namespace ovcam::vm
