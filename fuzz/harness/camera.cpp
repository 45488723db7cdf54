#include "fuzz/harness/camera.hpp"

#include <array>

#include "emulator/sensor/models.hpp"
#include "fuzz/harness/target.hpp"
#include "scenario/scenario.hpp"

namespace ovcam::fuzz {

DrivenCamera::DrivenCamera(scenario::Scenario scenario)
    : camera_(std::make_shared<scenario::Scenario>(std::move(scenario)), 0) {}

void DrivenCamera::start() {
  using Settings = std::initializer_list<emulator::RegisterAccess>;
  const scenario::CameraSpec& spec = camera_.scenario().camera;
  const emulator::sensor::Model& sensor = *emulator::sensor::find_model(spec.sensor);
  const bool plus = spec.bridge == "ov511+";
  usb().attach({});
  control({0x00, 9, 1});
  control({0x01, 11, static_cast<std::uint16_t>(plus ? 7 : 1)});
  write(0x53, 1);
  write(0x50, 0x3d);
  write(0x41, sensor.id);
  write(0x44, sensor.id + 1);
  for (const auto [address, value] : sensor.calibration) {
    write_sensor(address, value);
  }
  for (const auto [address, value] :
       Settings{{0x11, 0}, {0x17, 0x40}, {0x18, 0x62}, {0x19, 0x10}, {0x1a, 0x21}}) {
    write_sensor(address, value);
  }
  for (const auto [address, value] :
       Settings{{0x12, 7}, {0x13, 3}, {0x14, 0}, {0x15, 0}, {0x18, 2}, {0x78, 7}}) {
    write(address, value);
  }
  write(0x30, plus ? 30 : 31);
  write(0x50, 0);
}

void DrivenCamera::control(const usb::Setup& setup, std::uint8_t data) {
  Bytes stage(setup.length, data);
  require(usb().control(setup, stage).length <= stage.size(), "a reply fits its request");
}

void DrivenCamera::write(std::uint8_t address, std::uint8_t value) {
  control({0x40, 2, 0, address, 1}, value);
}

void DrivenCamera::read(std::uint8_t address) {
  control({0xc0, 3, 0, address, 1});
}

void DrivenCamera::write_sensor(std::uint8_t address, std::uint8_t value) {
  write(0x42, address);
  write(0x45, value);
  write(0x40, 1);
  read(0x40);
}

void DrivenCamera::transfer(int packets) {
  std::array<std::uint8_t, usb::largest_packet(usb::Speed::full)> buffer;
  for (; packets > 0; --packets) {
    require(usb().packet(descriptors::video_endpoint, buffer).length <= buffer.size(),
            "a packet fits a USB frame");
  }
  usb().finish_transfer(descriptors::video_endpoint);
}

}  // namespace ovcam::fuzz
