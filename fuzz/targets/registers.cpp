// What a driver and a timeline may do to a camera that streams.
// Input: the bridge, the sensor, options, then steps of a kind and two bytes.
#include <array>

#include "emulator/sensor/models.hpp"
#include "fuzz/harness/camera.hpp"
#include "fuzz/harness/target.hpp"

namespace ovcam::fuzz {
namespace {

/// Stream time is dear, so an input gets only this many packets.
constexpr int packet_allowance = 256;

struct Operands {
  std::uint8_t first;
  std::uint8_t second;
  Input& more;
};
using Step = void (*)(DrivenCamera&, Operands);

constexpr std::array<Step, 11> steps = {
    [](DrivenCamera& camera, Operands with) { camera.write(with.first, with.second); },
    [](DrivenCamera& camera, Operands with) { camera.write_sensor(with.first, with.second); },
    [](DrivenCamera& camera, Operands with) {
      const auto time = camera->status().time;
      if (time < std::chrono::milliseconds(packet_allowance)) {
        camera.transfer(with.first % 64);
      }
    },
    [](DrivenCamera& camera, Operands with) { camera.read(with.first); },
    [](DrivenCamera& camera, Operands with) { camera.control({0x01, 11, with.first}); },
    [](DrivenCamera& camera, Operands with) {
      camera.control(
          {with.first, with.second, with.more.word(), with.more.word(), with.more.byte()},
          with.second);
    },
    [](DrivenCamera& camera, Operands with) {
      camera.usb().signal(static_cast<usb::BusSignal>(with.first % 3));
    },
    [](DrivenCamera& camera, Operands /*with*/) {
      camera.usb().miss_packet(descriptors::video_endpoint);
    },
    [](DrivenCamera& camera, Operands with) {
      camera->apply({}, scenario::ButtonChange{.pressed = with.first % 2 == 1});
    },
    [](DrivenCamera& camera, Operands with) {
      using Light = scenario::LightChange;
      camera->apply({}, Light{.level = with.first * Light::max_level / UINT8_MAX,
                              .temperature = Light::min_temperature + with.second * 52,
                              .flicker = std::array{0, 50, 60}[with.second % 3]});
    },
    [](DrivenCamera& camera, Operands with) {
      const auto faults = faults::fault_catalogue();
      const faults::FaultType& fault = faults[with.first % faults.size()];
      if (fault.applies_to(camera->scenario().camera.bridge)) {
        camera->apply({}, faults::FaultSpec{.type = &fault, .count = with.second + 1});
      }
    },
};

void fuzz_registers(ByteView bytes) {
  using emulator::sensor::Optics;
  Input input(bytes);
  scenario::Scenario scenario;
  scenario.camera.bridge = input.one_of(std::array{"ov511+", "ov511"});
  scenario.camera.sensor = input.one_of(emulator::sensor::models()).name;
  const std::uint8_t options = input.byte();
  scenario.camera.optics = (options & 1) != 0 ? Optics::realistic : Optics::ideal;
  scenario.scene.stamp = (options & 2) != 0;
  scenario.scene.pattern = "color-bars";

  DrivenCamera camera(std::move(scenario));
  camera.start();
  for (int left = 200; left > 0 && !input.empty(); --left) {
    const Step step = input.one_of(steps);
    step(camera, {input.byte(), input.byte(), input});
  }
  camera.transfer(70);
}

const Target registers_target("registers", fuzz_registers);

}  // namespace
}  // namespace ovcam::fuzz
