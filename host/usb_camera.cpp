#include "host/usb_camera.hpp"

#include <fmt/format.h>

#include "host/driver.hpp"
#include "host/in_process_client.hpp"
#include "host/usbip_client.hpp"
#include "host/uvc/camera.hpp"
#include "protocol/uvc/video_class.hpp"

namespace ovcam::host {
namespace {

class Ov511Camera final : public FrameSource {
 public:
  Ov511Camera(std::unique_ptr<Client> client, const StreamRequest& request)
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

/// The class of a device whose interfaces are grouped, as those of every UVC camera are.
constexpr std::uint8_t miscellaneous_class = 0xef;

std::unique_ptr<FrameSource> open_with_driver(std::unique_ptr<Client> client,
                                              std::uint8_t device_class,
                                              const StreamRequest& request) {
  if (device_class == miscellaneous_class) {
    return open_uvc_camera(std::move(client), request);
  }
  return std::make_unique<Ov511Camera>(std::move(client), request);
}

std::string first_camera(const Address& server) {
  for (const usbip::DeviceRecord& record : list_devices(Connection(server))) {
    const bool has_video =
        std::ranges::count(record.interfaces, uvc::video_class, &usbip::ClassCodes::main) > 0;
    if (has_video || is_ov511(record.vendor, record.product)) {
      return record.busid;
    }
  }
  throw CameraError(
      fmt::format("{} lists no OV511 camera and no webcam; it may be unplugged", server.text()));
}

}  // namespace

std::unique_ptr<FrameSource> open_usb_camera(const Address& server,
                                             const std::optional<std::string>& busid,
                                             const StreamRequest& request) {
  try {
    auto client =
        std::make_unique<UsbipClient>(Connection(server), busid ? *busid : first_camera(server));
    const std::uint8_t device_class = client->record().device_class.main;
    return open_with_driver(std::move(client), device_class, request);
  } catch (const ProtocolError& error) {
    throw CameraError(
        fmt::format("{} is no working USB/IP server: {}", server.text(), error.what()));
  }
}

std::unique_ptr<FrameSource> open_usb_camera(usb::Device& device, usb::TransferObserver observer,
                                             const StreamRequest& request) {
  return open_with_driver(std::make_unique<InProcessClient>(device, std::move(observer)),
                          usb::summarise_device(device.descriptors().device).device_class, request);
}

}  // namespace ovcam::host
