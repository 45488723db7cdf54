// ovcam exercise: what `ovcam vm` runs when it is given no command.
#include "runner/vm/exercise/exercise.hpp"

#include <iostream>

#include "cli/command.hpp"
#include "support/error.hpp"

namespace ovcam::cli {
namespace {

class ExerciseCommand : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {
        {.name = "DEVICE",
         .help = "V4L2 devices, taken in turn. Default: /dev/video0",
         .take = append_to(devices_),
         .repeats = true},
        {"--size", "WxH", "The size to ask the driver for. Default: 320x240",
         [this](const std::string& text) { routine_.size = parse_size(text); }},
        {"--frames", "N", "The least number of frames in the first stream. Default: 20",
         store_number(routine_.frames, 1, 1'000'000'000)},
        {"--seconds", "N", "The least time that the first stream lasts",
         [this](const std::string& text) {
           routine_.duration = std::chrono::seconds(parse_number(text, 0, 1'000'000'000));
         }},
    };
  }

  int run() override {
    if (devices_.empty()) {
      devices_.emplace_back("/dev/video0");
    }
    bool flawless = true;
    for (const std::filesystem::path& device : devices_) {
      flawless = vm::exercise(device, routine_, std::cout) && flawless;
    }
    return flawless ? exit_good : exit_failed;
  }

 private:
  std::vector<std::filesystem::path> devices_;
  vm::Routine routine_;
};

}  // namespace

std::unique_ptr<Command> make_exercise() {
  return std::make_unique<ExerciseCommand>();
}

}  // namespace ovcam::cli
