// Keeps isochronous transfers in flight, and turns their packets into pictures.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <string>

#include "host/assembler.hpp"
#include "host/client.hpp"
#include "host/decoder.hpp"
#include "host/frame_source.hpp"

namespace ovcam::host {

class FrameStream {
 public:
  /// The stream time without a good frame, in packets, after which poll() gives up.
  static constexpr int patience = 10'000;

  static constexpr std::uint8_t endpoint = 0x81;

  FrameStream(Client& client, std::size_t packet_size, const FrameFormat& format);

  /// Gives the next good frame, or else reads one more transfer and returns false. A bad frame is
  /// dropped. Throws CameraError.
  [[nodiscard]] bool poll(Picture& picture);

  [[nodiscard]] const Losses& losses() const { return losses_; }

 private:
  /// What has come since the last good frame.
  struct SinceLastFrame {
    int packets = 0;
    int with_data = 0;
    int failed = 0;
    int frames = 0;
    usb::Status last_failure = usb::Status::ok;
  };

  void read_transfer();
  [[nodiscard]] bool decode(ByteView frame, Picture& picture);
  void drop(std::string_view why);
  [[nodiscard]] std::string why_no_frame() const;

  Client& client_;
  std::size_t packet_size_;
  FrameFormat format_;
  Assembler assembler_;
  std::deque<Bytes> frames_;
  SinceLastFrame since_frame_;
  Losses losses_;
};

}  // namespace ovcam::host
