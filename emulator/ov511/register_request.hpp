// The vendor requests that read and write registers (datasheet, 2.2.7).
#pragma once

#include <cstdint>
#include <optional>

#include "protocol/usb/vocabulary.hpp"

namespace ovcam::emulator::ov511 {

struct RegisterRequest {
  std::uint8_t address;
  bool is_write;
};

/// The register access that a control request is, if any. Real drivers send it in several forms.
[[nodiscard]] std::optional<RegisterRequest> register_request(const usb::Setup& setup);

}  // namespace ovcam::emulator::ov511
