#include "emulator/ov511/register_request.hpp"

namespace ovcam::emulator::ov511 {

std::optional<RegisterRequest> register_request(const usb::Setup& setup) {
  const bool is_ours =
      setup.type() == usb::RequestType::vendor || setup.type() == usb::RequestType::device_class;
  const bool is_for_us =
      setup.recipient() == usb::Recipient::device || setup.recipient() == usb::Recipient::interface;
  if (!is_ours || !is_for_us || (setup.request != 2 && setup.request != 3) || setup.index > 0xff ||
      setup.length == 0) {
    return std::nullopt;
  }
  return RegisterRequest{static_cast<std::uint8_t>(setup.index), !setup.is_in()};
}

}  // namespace ovcam::emulator::ov511
