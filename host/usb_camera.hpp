// A USB camera, driven by the reference driver for its kind.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "host/frame_source.hpp"
#include "protocol/address.hpp"
#include "protocol/usb/transfer.hpp"

namespace ovcam::host {

/// Without a bus ID it takes the first camera that the server lists. The camera stops, and its LED
/// goes out, with the result. Throws CameraError, or InputError for a size that it lacks.
[[nodiscard]] std::unique_ptr<FrameSource> open_usb_camera(const Address& server,
                                                           const std::optional<std::string>& busid,
                                                           const StreamRequest& request);
/// The same for a device in this process.
[[nodiscard]] std::unique_ptr<FrameSource> open_usb_camera(usb::Device& device,
                                                           usb::TransferObserver observer,
                                                           const StreamRequest& request);

}  // namespace ovcam::host
