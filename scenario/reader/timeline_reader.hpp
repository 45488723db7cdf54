// Reads a timeline, or one entry of it.
#pragma once

#include <optional>
#include <vector>

#include "scenario/reader/chip_models.hpp"
#include "scenario/reader/scene_reader.hpp"
#include "scenario/reader/value.hpp"

namespace ovcam::scenario::reader {

/// What it gives is meaningless if the input has had a report.
class TimelineReader {
 public:
  TimelineReader(const ChipModels& chips, SceneReader& scenes) : chips_(chips), scenes_(scenes) {}

  [[nodiscard]] std::vector<Entry> read_timeline(const Value& list, int cameras);
  [[nodiscard]] LiveEntry read_live_entry(const Value& value);

 private:
  /// An action, and the value of the key that names it.
  struct Named {
    std::optional<Action> action;
    Value value;
  };

  [[nodiscard]] std::optional<Trigger> read_trigger(const Value& value) const;
  Named read_action(Fields& fields);
  [[nodiscard]] std::optional<Action> read_fault(const Value& name, Fields& fields) const;
  [[nodiscard]] std::optional<faults::Argument> read_argument(
      const Value& value, const faults::Parameter& parameter) const;
  /// Reports it if the camera's bridge cannot have the fault.
  void check_bridge(const Value& name, const faults::FaultType& type) const;

  const ChipModels& chips_;
  SceneReader& scenes_;
};

}  // namespace ovcam::scenario::reader
