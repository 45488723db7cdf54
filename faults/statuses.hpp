// The parameter `status`: an error of the bus, by the name that Linux gives it.
#pragma once

#include "faults/catalogue.hpp"
#include "protocol/usb/vocabulary.hpp"

namespace ovcam::faults {

[[nodiscard]] Parameter status_parameter();
[[nodiscard]] usb::Status status_of(const FaultSpec& spec);

}  // namespace ovcam::faults
