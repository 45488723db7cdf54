// A USB/IP connection after its import.
#pragma once

#include <vector>

#include "protocol/server/session.hpp"
#include "protocol/usbip/codec.hpp"

namespace ovcam::usbip {

class Session final : public server::Session {
 public:
  /// `greeting` is the first output.
  Session(usb::Device& device, const Settings& settings, ByteView greeting = {});

  void start(const std::function<void()>& wake) override;
  [[nodiscard]] bool unplugged() const override { return engine_ && engine_->unplugged(); }

 private:
  bool fetch_request(WallTime now) override;
  void completed(const usb::Transfer& transfer) override;
  void cancelled(std::uint32_t tag, bool was_pending) override;

  /// Returns the size of the submit's body, or nothing while that has yet to come.
  std::optional<std::size_t> take_submit(const Submit& submit, ByteView body, WallTime now);

  // Kept for their memory.
  std::vector<usb::IsoPacket> packets_;
  Bytes encoded_;
};

}  // namespace ovcam::usbip
