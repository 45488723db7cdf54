// What a driver and a timeline may do to the standard webcam: any class request, in any state.
// Input: options, then steps of a kind and their own bytes.
#include <array>

#include "camera/camera.hpp"
#include "fuzz/harness/target.hpp"

namespace ovcam::fuzz {
namespace {

using descriptors::Webcam;

usb::ControlResult request(usb::Device& device, const usb::Setup& setup, ByteView given) {
  Bytes data(given.begin(), given.end());
  data.resize(setup.length);
  const usb::ControlResult result = device.control(setup, data);
  require(result.length <= data.size(), "an answer fits its request");
  return result;
}

/// A stall has an error code, and a success clears it.
void class_request(camera::Camera& camera, Input& input, bool has_faults) {
  const std::uint8_t code = input.byte() & 0x8f;
  const usb::Setup setup{static_cast<std::uint8_t>(0x21 | (code & usb::direction_in)), code,
                         static_cast<std::uint16_t>(input.byte() % 16 << 8),
                         static_cast<std::uint16_t>(input.word() & 0x0303), input.byte()};
  const usb::Status status =
      request(camera.usb(), setup, input.bytes(setup.is_in() ? 0 : setup.length)).status;
  std::array<std::uint8_t, 1> error{};
  if (camera.usb().control({0xa1, 0x81, 0x0200, 0, 1}, error).status == usb::Status::ok &&
      !has_faults) {
    require((status == usb::Status::stall) == (error[0] != 0), "the error code tells of a stall");
  }
}

void take_packets(usb::Device& device, std::uint8_t endpoint, int count) {
  std::array<std::uint8_t, usb::largest_packet(usb::Speed::high)> buffer;
  for (; count > 0; --count) {
    require(device.packet(endpoint, buffer).length <= buffer.size(), "a packet fits the bus");
  }
  device.finish_transfer(endpoint);
}

void fuzz_webcam(ByteView bytes) {
  Input input(bytes);
  const std::uint8_t options = input.byte();
  auto script = std::make_shared<scenario::Scenario>();
  script->camera.set_bridge(*emulator::find_bridge("uvc"));
  script->camera.webcam = {.bulk = (options & 1) != 0, .sizes = {{160, 120}, {176, 144}}};
  script->camera.optics =
      (options & 2) != 0 ? emulator::sensor::Optics::realistic : emulator::sensor::Optics::ideal;
  script->scene = {.pattern = "color-bars", .stamp = (options & 4) != 0};
  camera::Camera camera(script, 0);
  usb::Device& device = camera.usb();
  device.attach({[] {}, [] {}});
  device.select({.configuration = 1});

  bool has_faults = false;
  for (int left = 60; left > 0 && !input.empty(); --left) {
    switch (input.byte() % 8) {
      case 0:
        request(device, {input.byte(), input.byte(), input.word(), input.word(), input.byte()},
                input.bytes(4));
        break;
      case 1: {
        const uvc::StreamParameters mode{
            .format_index = static_cast<std::uint8_t>(1 + input.byte() % 2),
            .frame_index = static_cast<std::uint8_t>(1 + input.byte() % 2),
            .frame_interval = Webcam::interval_of(30),
            .max_payload_size = input.word() * 2U};
        request(device, {0x21, 1, 0x0200, 1, uvc::StreamParameters::length}, mode.encode());
        request(device, {0x01, 11, static_cast<std::uint16_t>(input.byte() % 6), 1}, {});
        break;
      }
      case 2:
        take_packets(device, Webcam::stream_endpoint, input.byte());
        break;
      case 3:
        camera.apply({}, scenario::ButtonChange{.pressed = input.byte() % 2 == 1});
        take_packets(device, Webcam::status_endpoint, input.byte() % 2);
        break;
      case 4:
        device.signal(static_cast<usb::BusSignal>(input.byte() % 3));
        break;
      case 5:
        if (const faults::FaultType& fault = input.one_of(faults::fault_catalogue());
            fault.applies_to("uvc")) {
          camera.apply({}, faults::FaultSpec{.type = &fault, .count = input.byte() + 1});
          has_faults = true;
        }
        break;
      default:
        class_request(camera, input, has_faults);
    }
  }
  device.detach();
}

const Target webcam_target("webcam", fuzz_webcam);

}  // namespace
}  // namespace ovcam::fuzz
