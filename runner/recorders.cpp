#include "runner/recorders.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "camera/trace/sinks.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace ovcam::runner {
namespace {

/// An existing file whose name says so. No recording is meant to be called that.
bool is_scenario_or_scene(const std::filesystem::path& path) {
  constexpr auto inputs =
      std::to_array<std::string_view>({".yaml", ".yml", ".png", ".jpg", ".jpeg", ".gif", ".y4m",
                                       ".mp4", ".mkv", ".mov", ".avi", ".webm"});
  std::error_code ignored;
  return std::ranges::count(inputs, lower_case(path.extension().native())) > 0 &&
         std::filesystem::exists(path, ignored);
}

/// Creating a file empties it, so a slip of the keyboard must not name one that is in use.
void refuse_clashes(const RigOptions& options) {
  std::vector<std::filesystem::path> taken;
  const auto resolved = [](const std::filesystem::path& path) {
    std::error_code ignored;
    return std::filesystem::weakly_canonical(std::filesystem::absolute(path, ignored), ignored);
  };
  if (options.scenario_file) {
    taken.push_back(resolved(*options.scenario_file));
  }
  if (options.scene && std::filesystem::exists(*options.scene)) {
    taken.push_back(resolved(*options.scene));
  }
  for (const auto& output : {options.trace, options.pcap, options.vcd}) {
    if (!output || output->string().starts_with("/dev/")) {
      continue;
    }
    if (std::ranges::count(taken, resolved(*output)) > 0) {
      throw InputError(
          fmt::format("{} is named twice; give each output a file of its own", output->string()));
    }
    if (is_scenario_or_scene(*output)) {
      throw InputError(fmt::format(
          "a recording would replace the scenario or scene {}; give each output a file of its own",
          output->string()));
    }
    taken.push_back(resolved(*output));
  }
}

}  // namespace

Recorders::Recorders(const RigOptions& options) {
  refuse_clashes(options);
  if (options.trace) {
    trace_.emplace(*options.trace, "trace");
  }
  if (options.pcap) {
    pcap_.emplace(*options.pcap);
  }
  if (options.vcd) {
    vcd_.emplace(*options.vcd);
  }
}

void Recorders::follow(camera::Camera& camera) {
  camera.inspect([this](emulator::Board& board, emulator::Bridge&) {
    trace::send_to_log(board.events);
    if (trace_) {
      trace::send_to_file(board.events, *trace_);
    }
    if (vcd_) {
      vcd_->follow(board.bus);
    }
  });
}

usb::TransferObserver Recorders::transfer_observer() {
  return pcap_ ? pcap_->observer() : nullptr;
}

bool Recorders::finish() {
  const bool trace_whole = !trace_ || trace_->finish();
  const bool pcap_whole = !pcap_ || pcap_->finish();
  const bool vcd_whole = !vcd_ || vcd_->finish();
  return trace_whole && pcap_whole && vcd_whole;
}

}  // namespace ovcam::runner
