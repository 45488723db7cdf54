#include "faults/catalogue.hpp"

#include <algorithm>
#include <iterator>

#include "faults/groups.hpp"

namespace ovcam::faults {

std::span<const FaultType> fault_catalogue() {
  static const std::vector<FaultType> catalogue = [] {
    std::vector<FaultType> rows;
    for (const auto group :
         {control_faults, packet_faults, frame_faults, sccb_faults, chip_faults, device_faults,
          video_class_faults, serial_line_faults, serial_command_faults, serial_picture_faults}) {
      std::ranges::move(group(), std::back_inserter(rows));
    }
    return rows;
  }();
  return catalogue;
}

Parameter integer_parameter(std::string_view name, std::int64_t lowest, std::int64_t highest,
                            std::optional<std::int64_t> fallback, std::string_view help) {
  return {.name = name,
          .type = ParameterType::integer,
          .help = help,
          .fallback = fallback,
          .lowest = lowest,
          .highest = highest};
}

Parameter duration_parameter(std::string_view name, std::chrono::milliseconds lowest,
                             std::chrono::milliseconds highest, std::optional<Duration> fallback,
                             std::string_view help) {
  return {.name = name,
          .type = ParameterType::duration,
          .help = help,
          .fallback = fallback,
          .lowest = lowest.count(),
          .highest = highest.count()};
}

Parameter choice_parameter(std::string_view name, std::vector<std::string_view> choices,
                           std::string_view help) {
  return {.name = name,
          .type = ParameterType::choice,
          .help = help,
          .fallback = std::string(choices.front()),
          .choices = std::move(choices)};
}

const Parameter* FaultType::find_parameter(std::string_view parameter) const {
  const auto found = std::ranges::find(parameters, parameter, &Parameter::name);
  return found == parameters.end() ? nullptr : &*found;
}

std::vector<std::string_view> FaultType::bridges() const {
  std::vector<std::string_view> names;
  for (const emulator::BridgeModel& bridge : emulator::bridges()) {
    if (std::ranges::count(bridge.seams, needs) > 0) {
      names.push_back(bridge.name);
    }
  }
  return names;
}

bool FaultType::applies_to(std::string_view bridge) const {
  return std::ranges::count(bridges(), bridge) > 0;
}

const FaultType* find_fault(std::string_view name) {
  const auto catalogue = fault_catalogue();
  const auto found = std::ranges::find(catalogue, name, &FaultType::name);
  return found == catalogue.end() ? nullptr : &*found;
}

const Argument* FaultSpec::find(std::string_view name) const {
  if (const auto given = arguments.find(name); given != arguments.end()) {
    return &given->second;
  }
  const Parameter* parameter = type->find_parameter(name);
  return parameter != nullptr && parameter->fallback ? &*parameter->fallback : nullptr;
}

bool FaultSpec::measures_wall_time() const {
  return type->needs == SeamKind::serial_protocol &&
         std::ranges::any_of(type->parameters, [this](const Parameter& parameter) {
           return parameter.type == ParameterType::duration && find(parameter.name) != nullptr;
         });
}

std::string FaultSpec::problem() const {
  return type->check != nullptr ? type->check(*this) : std::string();
}

}  // namespace ovcam::faults
