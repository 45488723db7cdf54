#include "host/usb_camera.hpp"

#include <fmt/core.h>

#include "host/driver.hpp"
#include "host/in_process_client.hpp"
#include "host/usbip_client.hpp"

namespace ovcam::host {
namespace {

class UsbCamera final : public FrameSource {
 public:
  UsbCamera(std::unique_ptr<Client> client, const StreamRequest& request)
      : client_(std::move(client)),
        driver_(*client_),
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
  std::unique_ptr<Client> client_;
  Driver driver_;
  Size size_;
  bool compressed_;
  FrameStream& stream_;
};

std::string first_camera(const Address& server) {
  for (const usbip::DeviceRecord& record : list_devices(Connection(server))) {
    if (is_ov511(record.vendor, record.product)) {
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
    return std::make_unique<UsbCamera>(
        std::make_unique<UsbipClient>(Connection(server), busid ? *busid : first_camera(server)),
        request);
  } catch (const ProtocolError& error) {
    throw CameraError(
        fmt::format("{} is no working USB/IP server: {}", server.text(), error.what()));
  }
}

std::unique_ptr<FrameSource> open_usb_camera(usb::Device& device, usb::TransferObserver observer,
                                             const StreamRequest& request) {
  return std::make_unique<UsbCamera>(std::make_unique<InProcessClient>(device, std::move(observer)),
                                     request);
}

}  // namespace ovcam::host
