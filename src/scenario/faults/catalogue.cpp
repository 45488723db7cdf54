#include "scenario/faults/catalogue.hpp"

#include <algorithm>

namespace ovcam::scenario {

const Parameter* FaultType::find_parameter(std::string_view parameter) const {
  const auto found = std::ranges::find(parameters, parameter, &Parameter::name);
  return found == parameters.end() ? nullptr : &*found;
}

bool FaultType::applies_to(std::string_view bridge) const {
  return std::ranges::find(bridges, bridge) != bridges.end();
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

std::string FaultSpec::problem() const {
  return type->check != nullptr ? type->check(*this) : std::string();
}

}  // namespace ovcam::scenario
