// Reads the value of `expect`.
#pragma once

#include "scenario/expectations.hpp"
#include "scenario/reader/chip_models.hpp"
#include "scenario/reader/value.hpp"

namespace ovcam::scenario::reader {

[[nodiscard]] Expectations read_expectations(const Value& value, const ChipModels& chips);

}  // namespace ovcam::scenario::reader
