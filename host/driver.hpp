// The reference driver of OV511 and OV511+ cameras: all that a host must do, and no more.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "host/client.hpp"
#include "host/frame_stream.hpp"
#include "host/register_io.hpp"
#include "host/sensors.hpp"
#include "picture/y4m.hpp"
#include "protocol/usb/summary.hpp"

namespace ovcam::host {

[[nodiscard]] bool is_ov511(std::uint16_t vendor, std::uint16_t product);

/// Every failure of the camera is a CameraError.
class Driver {
 public:
  /// Configures the camera, powers it up and finds its sensor.
  explicit Driver(Client& client);
  /// Stops the stream, if the camera still lets it.
  ~Driver();
  Driver(const Driver&) = delete;
  Driver& operator=(const Driver&) = delete;

  /// Such as "OV511+ with OV7620".
  [[nodiscard]] std::string name() const;
  [[nodiscard]] Size largest_size() const { return sensor_->modes.front().size; }

  /// Throws InputError for a size that the sensor lacks. The stream lives until stop().
  FrameStream& start(Size size, bool compressed);
  /// The sensor's, since start().
  [[nodiscard]] FrameRate rate() const { return rate_; }
  void stop();

 private:
  void enumerate();
  void choose_alternates(const usb::ConfigurationSummary& configuration);
  void set_alternate(const usb::AlternateSummary& setting);
  void load_tables();
  void set_led(bool on);
  [[nodiscard]] const SensorMode& find_mode(Size size) const;

  Client& client_;
  RegisterIo io_;
  bool is_plus_ = false;
  usb::AlternateSummary streaming_alternate_;
  std::optional<usb::AlternateSummary> idle_alternate_;
  const SensorType* sensor_ = nullptr;
  FrameRate rate_;
  bool started_ = false;
  std::optional<FrameStream> stream_;
};

}  // namespace ovcam::host
