// A scenario file, played: whatever the reader accepts, scenes and faults must bear.
#include "fuzz/harness/camera.hpp"
#include "fuzz/harness/target.hpp"
#include "scenario/reader/reader.hpp"

namespace ovcam::fuzz {
namespace {

void fuzz_playback(ByteView bytes) {
  scenario::Scenario script;
  try {
    script = scenario::read_scenario_text(text_of(bytes),
                                          {.confined_to = std::vector<std::filesystem::path>()});
  } catch (const scenario::ScenarioError&) {
    return;
  }
  if (script.camera.link() != emulator::LinkKind::usb) {
    return;
  }
  DrivenCamera camera(std::move(script));
  require(!camera.usb().announced_descriptors().device.empty() || !camera->faults().empty(),
          "only a fault takes the descriptor away");
  camera.start();
  for (const std::uint16_t descriptor : {0x100, 0x200}) {
    camera.control({0x80, 6, descriptor, 0, 255});
  }
  for (int transfer = 0; transfer < 4; ++transfer) {
    camera.transfer(32);
    camera.write_sensor(0x06, 0x80);
  }
  require(camera->status().tally.stream_transfers == 4, "every transfer counts");
}

const Target playback_target("playback", fuzz_playback);

}  // namespace
}  // namespace ovcam::fuzz
