#include "camera/trace/vcd.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

namespace ovcam::trace {
namespace {

/// sigrok makes a sample of every tick, so a finer one would only slow it down.
constexpr emulator::Duration vcd_tick{100};

constexpr std::string_view vcd_header = R"($version ovcam $end
$timescale 100 ns $end
$scope module sccb $end
$var wire 1 c SIO_C $end
$var wire 1 d SIO_D $end
$upscope $end
$enddefinitions $end
#0
1c
1d
)";

}  // namespace

VcdFile::VcdFile(const std::filesystem::path& path) : file_(path, "waveform") {
  file_.append(vcd_header);
}

void VcdFile::follow(camera::Camera& camera) {
  if (!std::exchange(following_, true)) {
    camera.listen({emulator::EventKind::wires}, [this](const emulator::Event& event) {
      record(emulator::sccb::Levels::of(event));
    });
  }
}

void VcdFile::record(const emulator::sccb::Levels& levels) {
  // Two changes in one tick would lose their order, which tells a bit from a start or a stop.
  tick_ = std::max(tick_ + 1, levels.time / vcd_tick);
  file_.append(fmt::format("#{}\n{:d}c\n{:d}d\n", tick_, levels.sio_c, levels.sio_d));
}

bool VcdFile::finish() {
  // A reader shows a change only if time goes on after it.
  file_.append(fmt::format("#{}\n", tick_ + 100));
  return file_.finish();
}

}  // namespace ovcam::trace
