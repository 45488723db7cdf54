// A serial camera with no transport, on a wall clock that only the test moves.
#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "camera/camera.hpp"
#include "picture/picture.hpp"

namespace ovcam::ov528_test {

inline constexpr std::string_view sync_command = "aa 0d 00 00 00 00";
inline constexpr std::string_view closing_ack = "aa 0e 0d 00 00 00";

[[nodiscard]] Bytes from_hex(std::string_view text);
[[nodiscard]] std::string to_hex(ByteView bytes);

class Desk {
 public:
  /// `keys` go beside the bridge, and `more` at the top level of the scenario.
  explicit Desk(std::string_view keys = "", std::string_view more = "scene: color-bars",
                serial::Wiring wiring = {.paced = false});

  void write(ByteView bytes);
  /// What is due by now.
  [[nodiscard]] Bytes read() const;
  /// Sends, and returns the reply with its first frame's counter as "cc".
  std::string say(std::string_view hex);
  /// The host is silent.
  void wait(serial::Duration time);

  Desk& handshake();
  /// The length in Data, after an ACK.
  std::size_t announce(int type);
  [[nodiscard]] Bytes package(int number);
  /// Get Picture and the whole transfer, decoded.
  Picture fetch(int type);

  [[nodiscard]] int bridge_register(std::uint8_t address) const;
  [[nodiscard]] int sensor_register(std::uint8_t address) const;
  [[nodiscard]] serial::Device& device() const { return camera->serial(); }

  /// Ahead of the real clock, which the camera also reads.
  WallTime now = WallClock::now() + std::chrono::hours(24);
  std::optional<int> baud;
  /// The names of the rules that were broken.
  std::vector<std::string> reports;
  std::unique_ptr<camera::Camera> camera;
};

}  // namespace ovcam::ov528_test
