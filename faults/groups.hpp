// The catalogue's rows. Each group is in the file of its name, beside the code that it describes.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "faults/catalogue.hpp"

namespace ovcam::faults {

[[nodiscard]] std::vector<FaultType> control_faults();
[[nodiscard]] std::vector<FaultType> packet_faults();
[[nodiscard]] std::vector<FaultType> frame_faults();
[[nodiscard]] std::vector<FaultType> sccb_faults();
[[nodiscard]] std::vector<FaultType> chip_faults();
[[nodiscard]] std::vector<FaultType> device_faults();
[[nodiscard]] std::vector<FaultType> video_class_faults();
[[nodiscard]] std::vector<FaultType> serial_line_faults();
[[nodiscard]] std::vector<FaultType> serial_command_faults();
[[nodiscard]] std::vector<FaultType> serial_picture_faults();

[[nodiscard]] Parameter integer_parameter(std::string_view name, std::int64_t lowest,
                                          std::int64_t highest,
                                          std::optional<std::int64_t> fallback,
                                          std::string_view help);
[[nodiscard]] Parameter duration_parameter(std::string_view name, std::chrono::milliseconds lowest,
                                           std::chrono::milliseconds highest,
                                           std::optional<Duration> fallback, std::string_view help);
/// The first choice is the default.
[[nodiscard]] Parameter choice_parameter(std::string_view name,
                                         std::vector<std::string_view> choices,
                                         std::string_view help);

/// Sets one of the type's flags, such as FaultType::signals_error.
[[nodiscard]] inline FaultType with(bool FaultType::* flag, FaultType type) {
  type.*flag = true;
  return type;
}

[[nodiscard]] inline FaultType with_error(FaultType type) {
  return with(&FaultType::signals_error, std::move(type));
}

}  // namespace ovcam::faults
