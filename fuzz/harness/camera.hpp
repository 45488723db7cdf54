// A scenario's camera, worked through its USB pipes with no transport between.
#pragma once

#include <cstdint>

#include "camera/camera.hpp"
#include "descriptors/ov511.hpp"

namespace ovcam::fuzz {

class DrivenCamera {
 public:
  explicit DrivenCamera(scenario::Scenario scenario);
  ~DrivenCamera() { usb().detach(); }
  DrivenCamera(const DrivenCamera&) = delete;
  DrivenCamera& operator=(const DrivenCamera&) = delete;

  [[nodiscard]] camera::Camera* operator->() { return &camera_; }
  [[nodiscard]] camera::Camera& played() { return camera_; }
  [[nodiscard]] usb::Device& usb() { return camera_.usb(); }

  /// Attaches, and streams small compressed frames, which are quick to make.
  void start();
  /// Every byte of the data stage is `data`.
  void control(const usb::Setup& setup, std::uint8_t data = 0);
  void write(std::uint8_t address, std::uint8_t value);
  void read(std::uint8_t address);
  void write_sensor(std::uint8_t address, std::uint8_t value);
  void transfer(int packets);

 private:
  camera::Camera camera_;
};

}  // namespace ovcam::fuzz
