#include "runner/verdict/history.hpp"

#include <fmt/format.h>

namespace ovcam::runner {
namespace {

/// A fault can spoil the transfers that are under way, and with them frames that were sent before.
constexpr std::chrono::milliseconds time_in_flight{128};

}  // namespace

HistoryRecorder::HistoryRecorder(camera::Camera& camera, int scenes)
    : scenes_left_(scenes),
      true_levels_(camera.scenario().camera.optics == emulator::sensor::Optics::ideal) {
  using enum emulator::EventKind;
  camera.inspect([&](emulator::Board& board, emulator::Bridge& /*bridge*/) {
    history_.sees_color = board.sensor.model().color;
    board.events.listen({usb, frame, fault, mistake},
                        [this](const emulator::Event& event) { note_event(event); });
    if (scenes > 0) {
      board.sensor.filming.connect([this](const auto& filming) { note_filming(filming); });
    }
  });
}

void HistoryRecorder::note_event(const emulator::Event& event) {
  using emulator::EventKind;
  constexpr std::size_t most_mistakes = 10;
  const auto text = [&event](std::string_view key) { return event.get<std::string_view>(key); };
  while (!in_flight_.empty() && in_flight_.front().first < event.time - time_in_flight) {
    in_flight_.pop_front();
  }
  if (event.kind == EventKind::fault && text("phase") == "strike") {
    note_strike(event);
  } else if (event.kind == EventKind::frame && text("event") == "sent") {
    in_flight_.emplace_back(event.time, event.get<std::int64_t>("frame"));
    next_frame_ = in_flight_.back().second + 1;
  } else if (event.kind == EventKind::mistake && history_.mistakes.size() < most_mistakes) {
    history_.mistakes.push_back(
        {std::string(text("rule")), std::string(text("message")), history_.strike.has_value()});
  } else if (event.kind == EventKind::usb && place_ > 0 &&
             (text("request") == "SET_INTERFACE" || text("request") == "CLEAR_FEATURE")) {
    // The first ends an isochronous stream, and the second a bulk one.
    ++stream_;
    place_ = 0;
  }
}

void HistoryRecorder::note_strike(const emulator::Event& event) {
  if (!history_.strike) {
    const auto line = event.get<std::int64_t>("line");
    history_.strike = {fmt::format("{} ({})", event.get<std::string_view>("fault"),
                                   line > 0 ? fmt::format("line {}", line) : "a live entry"),
                       in_flight_.empty() ? next_frame_ : in_flight_.front().second,
                       next_frame_ == 0};
  }
}

void HistoryRecorder::note_filming(const emulator::sensor::Filming& filming) {
  // More than the exercise takes, since the driver may drop some.
  constexpr int places_with_scene = 48;
  constexpr int most_places = 1024;
  constexpr std::size_t most_frames = 8 * most_places;
  // The automatic loops are slow to come back from another light.
  true_levels_ = true_levels_ && filming.light == emulator::sensor::Light{};
  if (place_ == most_places || history_.frames.size() == most_frames) {
    return;
  }
  std::shared_ptr<const Picture> scene;
  if (place_ < places_with_scene && filming.scene != nullptr) {
    const auto before = history_.frames.empty() ? nullptr : history_.frames.back().scene;
    if (before && *before == *filming.scene) {
      scene = before;
    } else if (scenes_left_ > 0) {
      constexpr std::size_t vga_pixels = std::size_t{640} * 480;
      scenes_left_ -= std::max(1, static_cast<int>(filming.scene->y.samples().size() / vga_pixels));
      scene = std::make_shared<const Picture>(*filming.scene);
    }
  }
  history_.frames.push_back({filming.frame_number, stream_, place_++, std::move(scene),
                             filming.exposure, filming.stamped, true_levels_});
}

}  // namespace ovcam::runner
