#include "runner/vm/exercise/controls.hpp"

#include <algorithm>

#include <linux/videodev2.h>

namespace ovcam::vm {
namespace {

using Setting = Sample::Setting;

/// Frames that may have been on their way through the camera and the driver as a control was set.
constexpr int frames_before_effect = 5;

class ControlSampler {
 public:
  ControlSampler(VideoDevice& device, StreamRecord& record)
      : device_(device), record_(record), offered_(device.controls()) {}

  bool sample_all() {
    take(0, Setting::untouched, 0);
    for (const PictureControl& control : picture_controls()) {
      if (const OfferedControl* offer = find(control.id)) {
        sample(control, *offer);
      }
    }
    for (const OfferedControl& offer : offered_) {
      if (std::ranges::count(tried_, offer.id) == 0) {
        record_.untried.push_back(offer.name);
      }
    }
    return streams_;
  }

 private:
  [[nodiscard]] const OfferedControl* find(std::uint32_t id) const {
    const auto found = std::ranges::find(offered_, id, &OfferedControl::id);
    return found == offered_.end() ? nullptr : &*found;
  }

  void sample(const PictureControl& control, const OfferedControl& offer) {
    const auto set_and_take = [&](Setting setting, std::int32_t value) {
      device_.set_control(offer.id, value);
      take(offer.id, setting, value);
    };
    tried_.push_back(offer.id);
    if (control.effect == PictureControl::Effect::mains) {
      // Each frequency follows the other once, since a driver may leave half of a setting behind.
      for (const auto& [setting, value] :
           {std::pair{Setting::mains_50, V4L2_CID_POWER_LINE_FREQUENCY_50HZ},
            {Setting::mains_60, V4L2_CID_POWER_LINE_FREQUENCY_60HZ},
            {Setting::mains_50, V4L2_CID_POWER_LINE_FREQUENCY_50HZ},
            {Setting::lowest, V4L2_CID_POWER_LINE_FREQUENCY_DISABLED}}) {
        if (device_.has_menu_item(offer.id, value)) {
          set_and_take(setting, value);
        }
      }
      device_.set_control(offer.id, offer.standard);
      return;
    }
    switch_loop(control.opposing_loop, false);
    const bool has_loop = switch_loops(control, false);
    set_and_take(Setting::lowest, offer.lowest);
    set_and_take(Setting::highest, offer.highest);
    if (has_loop) {
      switch_loop(control.opposing_loop, true);
      switch_loops(control, true);
      take(offer.id, Setting::automatic, offer.highest);
      switch_loop(control.opposing_loop, false);
      switch_loops(control, false);
    }
    set_and_take(Setting::standard, offer.standard);
    for (const std::uint32_t id : {control.loops[0], control.loops[1], control.opposing_loop}) {
      if (const OfferedControl* loop = find(id)) {
        device_.set_control(id, loop->standard);
      }
    }
  }

  /// False if the driver offers none of them.
  bool switch_loops(const PictureControl& control, bool on) {
    bool any = false;
    for (const std::uint32_t id : control.loops) {
      any = switch_loop(id, on) || any;
    }
    return any;
  }

  bool switch_loop(std::uint32_t id, bool on) {
    const OfferedControl* loop = find(id);
    if (loop == nullptr) {
      return false;
    }
    // Exposure's is a menu, in which a driver offers its own choice of automatic modes.
    const int automatic = loop->standard != V4L2_EXPOSURE_MANUAL ? loop->standard : 0;
    const int mode = on ? automatic : V4L2_EXPOSURE_MANUAL;
    device_.set_control(id, id == V4L2_CID_EXPOSURE_AUTO ? mode : static_cast<int>(on));
    tried_.push_back(id);
    return true;
  }

  void take(std::uint32_t id, Setting setting, std::int32_t value) {
    // The frames that wait are older than the setting. A camera that is not paced never runs out.
    for (unsigned old = 0; old < VideoDevice::buffer_count && device_.has_frame(); ++old) {
      std::ignore = device_.next_frame();
    }
    for (int skipped = 0; streams_; ++skipped) {
      std::optional<VideoFrame> frame = device_.next_frame();
      streams_ = frame.has_value();
      if (frame && skipped == frames_before_effect) {
        record_.samples.push_back(
            {std::move(*frame), std::ssize(record_.samples), id, setting, value});
        return;
      }
    }
  }

  VideoDevice& device_;
  StreamRecord& record_;
  std::vector<OfferedControl> offered_;
  std::vector<std::uint32_t> tried_;
  bool streams_ = true;
};

}  // namespace

std::span<const PictureControl> picture_controls() {
  using enum PictureControl::Effect;
  constexpr std::array<std::uint32_t, 2> light_loops = {V4L2_CID_AUTOGAIN, V4L2_CID_EXPOSURE_AUTO};
  constexpr std::array<std::uint32_t, 2> balance_loops = {V4L2_CID_AUTO_WHITE_BALANCE};
  // Those that leave the picture changed come last.
  static constexpr auto table = std::to_array<PictureControl>({
      {V4L2_CID_BRIGHTNESS, "brightness", black_level, {V4L2_CID_AUTOBRIGHTNESS}},
      {V4L2_CID_CONTRAST, "contrast", luma_gain},
      {V4L2_CID_SATURATION, "saturation", chroma_gain},
      {V4L2_CID_HFLIP, "horizontal flip", mirror},
      {V4L2_CID_VFLIP, "vertical flip", flip},
      {V4L2_CID_POWER_LINE_FREQUENCY, "power line frequency", mains},
      {V4L2_CID_SHARPNESS, "sharpness", detail, {}, false},
      {V4L2_CID_RED_BALANCE, "red balance", red, balance_loops, false},
      {V4L2_CID_BLUE_BALANCE, "blue balance", blue, balance_loops, false},
      // The bluer the light that a camera expects, the redder it makes the picture.
      {V4L2_CID_WHITE_BALANCE_TEMPERATURE, "white balance", red, balance_loops, false},
      {V4L2_CID_GAIN, "gain", mean_luma, {V4L2_CID_AUTOGAIN}, false, V4L2_CID_EXPOSURE_AUTO},
      {V4L2_CID_EXPOSURE, "exposure", mean_luma, light_loops, false},
      {V4L2_CID_EXPOSURE_ABSOLUTE, "exposure time", mean_luma, light_loops, false},
  });
  return table;
}

bool sample_controls(VideoDevice& device, StreamRecord& record) {
  return ControlSampler(device, record).sample_all();
}

}  // namespace ovcam::vm
