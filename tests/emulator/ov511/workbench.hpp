// An OV511+ and an OV7610 that film a given picture, and a driver to work them.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "emulator/ov511/chip.hpp"

namespace ovcam::emulator::ov511::test {

inline constexpr Size vga{640, 480};

/// A picture of the sensor's size in which neighbouring samples differ, in every plane.
Picture speckled_picture(std::uint64_t seed = 1);
Picture flat_picture(std::uint8_t y, std::uint8_t u = 128, std::uint8_t v = 128);

struct ReceivedFrame {
  /// In the form that Linux delivers.
  Bytes bytes;
  std::vector<Bytes> packets;
  int sof_time = 0;

  [[nodiscard]] std::uint8_t flags() const { return bytes.at(8); }
  [[nodiscard]] Picture decoded() const;
};

class Workbench {
 public:
  explicit Workbench(Picture scene = speckled_picture(), const Model& model = plus_model());

  usb::ControlResult control(const usb::Setup& setup, Bytes data = {});
  /// The data of an IN request, or nothing if it stalls.
  std::optional<Bytes> request(const usb::Setup& setup);
  void set_alternate(int alternate);

  /// `settings` is hexadecimal, such as "50=3d 53=01".
  void write(std::string_view settings);
  std::uint8_t read(std::uint8_t address);
  void write_sensor(std::string_view settings);
  std::uint8_t read_sensor(std::uint8_t address);

  /// Powers up, loads Linux's tables, and sets the sensor to 15 true frames a second.
  void start_up();
  /// Streams uncompressed 4:2:0 at the largest alternate, unless `settings` says otherwise.
  void start_stream(Size size, std::string_view settings = "");

  Bytes packet();
  void run(int milliseconds);
  /// The frames that end within that time.
  std::vector<ReceivedFrame> frames_within(int milliseconds);
  /// Throws if none ends within five seconds.
  ReceivedFrame next_frame();

  /// The scene at the time of each field, if it is to change.
  std::function<void(Picture&, Duration)> animate;
  Picture scene;
  Board board;
  Chip chip;
  std::vector<std::string> mistakes;
  std::vector<std::string> notices;
  std::string last_message;
  usb::Status last_status = usb::Status::ok;

 private:
  std::optional<ReceivedFrame> receive_packet();

  std::optional<ReceivedFrame> receiving_;
};

}  // namespace ovcam::emulator::ov511::test
