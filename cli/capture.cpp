// `ovcam capture`: takes pictures with the project's own driver.
#include <algorithm>
#include <chrono>
#include <iostream>
#include <variant>

#include "cli/command.hpp"
#include "cli/rig_arguments.hpp"
#include "host/capture_output.hpp"
#include "host/error.hpp"
#include "host/serial/camera.hpp"
#include "host/usb_camera.hpp"
#include "protocol/serial/port.hpp"
#include "runner/guarded_files.hpp"
#include "runner/rig.hpp"
#include "support/error.hpp"
#include "support/interrupts.hpp"
#include "support/log.hpp"

namespace ovcam::cli {
namespace {

constexpr std::int64_t usual_video_frames = 30;
constexpr std::int64_t most_frames = 100'000'000;

/// A USB/IP server, or a serial port.
using CameraSource = std::variant<Address, std::string>;

CameraSource parse_source(const std::string& text) {
  if (text.find("://") != std::string::npos && !text.starts_with(serial::tcp_scheme)) {
    throw InputError(fmt::format(
        "'{}' is a URL; give HOST:PORT of a USB/IP server, or the serial port that `ovcam serial` "
        "prints",
        text));
  }
  std::error_code ignored;
  if (text.find('/') != std::string::npos || std::filesystem::is_character_file(text, ignored)) {
    return text;
  }
  return Address::parse(text);
}

void record_frames(host::FrameSource& camera, host::CaptureOutput& recording, std::int64_t frames) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::seconds progress_interval{1};
  log::info("capturing from {}", camera.description());
  Picture picture;
  for (auto told = Clock::now(); recording.count() < frames;) {
    if (was_interrupted()) {
      throw Interrupted();
    }
    if (camera.poll(picture)) {
      recording.add(picture, camera.rate());
    }
    if (Clock::now() - told >= progress_interval) {
      told = Clock::now();
      log::info("{} of {} frames", recording.count(), frames);
    }
  }
  if (const host::Losses losses = camera.losses(); losses.count > 0) {
    log::warning("bad frames dropped: {}, the last because {}", losses.count, losses.last_reason);
  }
}

class CaptureCommand final : public Subcommand {
 public:
  std::vector<Argument> arguments() override {
    std::vector<Argument> all = {
        {.name = "-o,--output",
         .value_name = "FILE",
         .help = "FILE.png (several frames: FILE-0001.png and so on) or FILE.y4m",
         .take = store(output_),
         .required = true},
        {"--frames", "N",
         fmt::format("How many frames to take. Default: 1 for PNG, {} for Y4M", usual_video_frames),
         store_number(frames_, 1, most_frames)},
        {"--size", "WxH", "One of the camera's sizes. Default: its largest, or a webcam's first",
         [this](const std::string& text) { request_.size = parse_size(text); }},
        {"--uncompressed", "", "Bypass the camera's compression, at fewer frames a second",
         [this](const std::string&) { request_.compressed = false; }},
        {"--from", "HOST:PORT|PATH",
         "A running USB/IP server or a serial port, in place of a camera of its own",
         [this](const std::string& text) { from_ = parse_source(text); }},
        {"--busid", "ID", "Which of the server's cameras to use. Default: its first",
         store(busid_)},
    };
    for (Argument& argument : with_dialect_argument(
             options_.serial, rig_arguments(options_, {"SCENARIO", "--bridge", "--scene", "--seed",
                                                       "--trace", "--pcap", "--vcd"}))) {
      argument.take = [this, name = argument.name, take = argument.take](const std::string& text) {
        own_camera_argument_ = name;
        take(text);
      };
      all.push_back(argument);
    }
    return all;
  }

  int run() override {
    if (from_ && own_camera_argument_) {
      throw InputError(fmt::format(
          "{} has no effect on the server of --from; give it to `ovcam {}` instead",
          *own_camera_argument_, std::holds_alternative<Address>(*from_) ? "serve" : "serial"));
    }
    const std::int64_t frames =
        frames_.value_or(host::is_video_file(output_) ? usual_video_frames : 1);
    scenario::Scenario scenario = from_ ? scenario::Scenario() : options_.load_scenario();
    FileGuard guard = runner::guard_rig(scenario, options_);
    catch_interrupts();
    host::CaptureOutput recording(output_, frames, std::move(guard));
    std::optional<runner::Rig> rig;
    if (!from_) {
      rig.emplace(std::move(scenario), options_);
    }
    try {
      record_frames(*(rig ? open_own_camera(*rig) : open_camera(*from_)), recording, frames);
    } catch (const host::CameraError& error) {
      if (!rig) {
        throw;
      }
      throw host::CameraError(fmt::format("{} (seed {})", error.what(), rig->scenario().seed));
    }
    // A scene that failed on its way is in the log, and black is in the recording.
    const bool finished =
        !rig || (rig->finish() && std::ranges::none_of(rig->cameras(), [](const auto& camera) {
                   return camera->status().scene_failure.has_value();
                 }));
    if (finished) {
      recording.finish();
    } else {
      recording.abandon();
    }
    log::flush();
    std::cout << fmt::format("wrote {} frame{}: {}\n", frames, frames == 1 ? "" : "s",
                             recording.where());
    return finished ? exit_good : exit_failed;
  }

 private:
  [[nodiscard]] std::unique_ptr<host::FrameSource> open_own_camera(runner::Rig& rig) {
    if (!rig.serial_ports().empty()) {
      // A serial client can learn that the sensor is small only from a NAK, which is a mistake.
      if (request_.compressed && !request_.size &&
          rig.scenario().camera.sensor_model().array.width < 640) {
        request_.size = {320, 240};
      }
      return open_camera(rig.serial_ports().front());
    }
    for (std::size_t index = 0; const auto& camera : rig.cameras()) {
      if (busid_.value_or(camera->name()) == camera->name()) {
        return host::open_usb_camera(camera->usb(), rig.transfer_observer(index), request_);
      }
      ++index;
    }
    throw host::CameraError(
        fmt::format("cannot import {}: it does not exist; the last camera is {}", *busid_,
                    rig.cameras().back()->name()));
  }

  [[nodiscard]] std::unique_ptr<host::FrameSource> open_camera(const CameraSource& source) const {
    if (const auto* server = std::get_if<Address>(&source)) {
      return host::open_usb_camera(*server, busid_, request_);
    }
    if (busid_) {
      throw InputError("a serial camera has no bus ID; leave out --busid");
    }
    return host::open_serial_camera(std::get<std::string>(source), request_);
  }

  runner::RigOptions options_{
      .takes = runner::RigOptions::Takes::either, .in_process = true, .pace = Pace::fast};
  std::optional<std::string> own_camera_argument_;
  std::optional<CameraSource> from_;
  std::optional<std::string> busid_;
  std::filesystem::path output_;
  std::optional<std::int64_t> frames_;
  host::StreamRequest request_;
};

}  // namespace

std::unique_ptr<Subcommand> make_capture() {
  return std::make_unique<CaptureCommand>();
}

}  // namespace ovcam::cli
