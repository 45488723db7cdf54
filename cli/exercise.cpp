// ovcam exercise: what `ovcam vm` runs when it is given no command.
#include "runner/vm/exercise/exercise.hpp"

#include <cstdlib>
#include <iostream>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/command.hpp"
#include "runner/verdict/pictures/sample_check.hpp"
#include "runner/verdict/verdict.hpp"
#include "runner/vm/reports/fields.hpp"
#include "support/error.hpp"

namespace ovcam::cli {
namespace {

class ExerciseCommand : public Subcommand {
 public:
  std::vector<Argument> arguments() override {
    std::vector<std::string> routines;
    routines.reserve(scenario::routine_names.size());
    for (const scenario::RoutineName& routine : scenario::routine_names) {
      routines.emplace_back(routine.name);
    }
    return {
        {.name = "DEVICE",
         .help = "V4L2 devices, taken in turn. Default: /dev/video0",
         .take = append_to(devices_),
         .repeats = true},
        {"--size", "WxH", "The size to ask the driver for. Default: 320x240",
         [this](const std::string& text) { options_.size = parse_size(text); }},
        {"--frames", "N", "The least number of frames in the first stream. Default: 20",
         store_number(options_.frames, 1, 1'000'000'000)},
        {"--later-frames", "N", "The number of frames in each later stream. Default: 5",
         store_number(options_.later_frames, 1, 1'000'000'000)},
        {"--seconds", "N", "The least time that the first stream lasts",
         [this](const std::string& text) {
           options_.duration = std::chrono::seconds(parse_number(text, 0, 1'000'000'000));
         }},
        {.name = "--routine",
         .value_name = "NAME",
         .help = "Also do this while the device streams. All but the first two need root. May be "
                 "repeated",
         .take =
             [this](const std::string& name) {
               options_.routines.insert(
                   std::ranges::find(scenario::routine_names, name, &scenario::RoutineName::name)
                       ->routine);
             },
         .choices = routines,
         .repeats = true},
        {"--seed", "N", "Decides how the threads of `--routine threads` are run",
         store_number(options_.seed, 0, UINT64_MAX)},
        {"--controls", "",
         "Also check that each picture control has its effect. The scene must be still and "
         "colourful",
         set_flag(options_.tries_controls)},
        {"--record", "", "For `ovcam vm`: send what was seen to the guest's host, which judges it",
         set_flag(records_)},
    };
  }

  int run() override {
    if (devices_.empty()) {
      devices_.emplace_back("/dev/video0");
    }
    vm::HostLink host(records_);
    for (int at = 0; at < std::ssize(devices_); ++at) {
      vm::exercise(devices_[at], at, options_, host,
                   [&](const vm::StreamRecord& stream) { print(name_of(at), stream); });
    }
    return flawless_ ? exit_good : exit_failed;
  }

 private:
  /// `ovcam vm` gives links that follow its cameras, but users know them by their nodes.
  [[nodiscard]] std::string name_of(std::size_t device) const {
    const char* listed = records_ ? std::getenv("OVCAM_VIDEOS") : nullptr;
    const auto nodes = vm::fields_of(listed != nullptr ? listed : "");
    return device < nodes.size() ? std::string(nodes[device]) : devices_[device].string();
  }

  void print(const std::string& device, const vm::StreamRecord& stream) {
    flawless_ = flawless_ && stream.flaws.empty();
    if (stream.phase != vm::StreamRecord::Phase::controls || !stream.flaws.empty()) {
      std::cout << device << vm::step_of(stream.phase).label << ": " << stream.summary << '\n'
                << std::flush;
    } else if (!records_) {
      const runner::SampleFindings found = runner::check_controls(stream, {});
      flawless_ = flawless_ && found.failures.empty();
      std::cout << runner::describe({.name = fmt::format("{} controls: {}", device,
                                                         fmt::join(found.controls, ", ")),
                                     .failures = found.failures,
                                     .notes = {found.notes.begin(), found.notes.end()}})
                << std::flush;
    }
  }

  bool records_ = false;
  bool flawless_ = true;
  std::vector<std::filesystem::path> devices_;
  vm::ExerciseOptions options_;
};

}  // namespace

std::unique_ptr<Subcommand> make_exercise() {
  return std::make_unique<ExerciseCommand>();
}

}  // namespace ovcam::cli
