#include "host/usb_camera.hpp"

#include <fmt/core.h>

#include "host/driver.hpp"

namespace ovcam::host {
namespace {

class UsbCamera final : public FrameSource {
 public:
  UsbCamera(const Address& server, const std::string& busid, const StreamRequest& request)
      : client_(Connection(server), busid),
        driver_(client_),
        size_(request.size.value_or(driver_.largest_size())),
        compressed_(request.compressed),
        stream_(driver_.start(size_, compressed_)) {}

  [[nodiscard]] std::string description() const override {
    return fmt::format("{}, {}x{}, {}", driver_.name(), size_.width, size_.height,
                       compressed_ ? "compressed" : "uncompressed");
  }
  [[nodiscard]] FrameRate rate() const override { return driver_.rate(); }
  [[nodiscard]] Losses losses() const override { return stream_.losses(); }
  bool poll(Picture& picture) override { return stream_.poll(picture); }

 private:
  Client client_;
  Driver driver_;
  Size size_;
  bool compressed_;
  FrameStream& stream_;
};

std::string first_camera(const Address& server) {
  for (const usbip::DeviceRecord& record : list_devices(Connection(server))) {
    if (is_supported(record)) {
      return record.busid;
    }
  }
  throw CameraError(fmt::format("{} lists no OV511 camera; it may be unplugged", server.text()));
}

}  // namespace

std::unique_ptr<FrameSource> open_usb_camera(const Address& server,
                                             const std::optional<std::string>& busid,
                                             const StreamRequest& request) {
  try {
    return std::make_unique<UsbCamera>(server, busid ? *busid : first_camera(server), request);
  } catch (const usbip::ProtocolError& error) {
    throw CameraError(
        fmt::format("{} is no working USB/IP server: {}", server.text(), error.what()));
  }
}

}  // namespace ovcam::host
