#include "control/camera_json.hpp"

#include <array>

#include <nlohmann/json.hpp>

namespace ovcam::control {
namespace {

/// A copy, so that the camera is not locked while its JSON is made.
struct RegisterValues {
  void copy(const emulator::RegisterFile& registers) {
    map = &registers.map();
    for (std::size_t address = 0; address < values.size(); ++address) {
      values[address] = registers.peek(address);
    }
  }

  const emulator::RegisterMap* map = nullptr;
  std::array<std::uint8_t, 256> values{};
};

Json chip_json(const RegisterValues& chip) {
  Json registers = Json::array();
  for (const emulator::Register& entry : chip.map->registers) {
    for (int address = entry.address; address < entry.address + entry.count; ++address) {
      const std::uint8_t value = chip.values.at(address);
      Json fields = Json::object();
      for (const emulator::BitField& field : entry.fields) {
        if (field.access != emulator::Access::command &&
            field.access != emulator::Access::reserved) {
          fields[std::string(field.name)] = field.of(value);
        }
      }
      Json& row = registers.emplace_back();
      row["address"] = address;
      row["name"] = entry.name;
      row["value"] = value;
      row["reset"] = entry.reset;
      row["fields"] = std::move(fields);
    }
  }
  return {{"chip", chip.map->chip}, {"registers", std::move(registers)}};
}

Json faults_json(const std::vector<camera::FaultReport>& reports) {
  Json faults = Json::array();
  for (const camera::FaultReport& report : reports) {
    faults.push_back({{"fault", report.type->name},
                      {"seam", report.type->seam},
                      {"strikes", report.strikes},
                      {"line", report.line}});
  }
  return faults;
}

std::string source_of(const scenes::Cut& cut) {
  return cut.spec->file.empty() ? cut.spec->pattern : cut.spec->file.string();
}

/// Null unless the last cut's fade is under way at `now`.
Json fade_json(const std::vector<scenes::Cut>& cuts, scenes::Time now) {
  const scenes::Cut& last = cuts.back();
  if (now - last.start >= last.fade || last.fade == scenes::Time{0} || cuts.size() < 2) {
    return nullptr;
  }
  // A fade that has not moved yet shows nothing of its own scene.
  auto from = cuts.end() - 2;
  while (from != cuts.begin() && from->fade > scenes::Time{0} && now <= from->start) {
    --from;
  }
  return {{"from", source_of(*from)},
          {"progress", std::max(0.0, 1.0 * (now - last.start) / last.fade)}};
}

}  // namespace

Json state_json(camera::Camera& camera) {
  const camera::CameraStatus status = camera.status();
  emulator::sensor::Status sensor;
  emulator::sensor::Light light;
  const std::vector<scenes::Cut> cuts = camera.cuts();
  camera.inspect([&](emulator::Board& board, auto&) {
    sensor = board.sensor.status();
    light = board.view.light;
  });
  const scenario::CameraSpec& spec = camera.scenario().camera;
  const emulator::BridgeStatus& bridge = status.bridge;
  const camera::Reception& reception = status.reception;
  return {
      {"busid", camera.name()},
      {"link", link_name(spec.link())},
      {"bridge", spec.bridge},
      {"attached", status.attached},
      {"plugged_in", status.plugged_in},
      {"streaming", bridge.streaming},
      {"led", bridge.led},
      {"time_ms", std::chrono::duration_cast<std::chrono::milliseconds>(status.time).count()},
      {"frames_sent", status.tally.frames_sent},
      {"frames_skipped", status.tally.frames_skipped},
      {"bytes_sent", bridge.bytes_sent},
      {"driver_mistakes", status.tally.driver_mistakes},
      {"format",
       {{"width", bridge.size.width},
        {"height", bridge.size.height},
        {"name", bridge.format},
        {"compressed", bridge.compressed},
        {"compression_ratio", bridge.compression_ratio}}},
      {"memory", {{"used", bridge.memory_used}, {"size", bridge.memory_size}}},
      {"fifo", {{"used", bridge.fifo_used}, {"size", bridge.fifo_size}}},
      {"sensor",
       {{"name", spec.sensor},
        {"width", sensor.window.width},
        {"height", sensor.window.height},
        {"frames_per_second", sensor.frames_per_second},
        {"exposure_ms", std::chrono::duration<double, std::milli>(sensor.exposure).count()},
        {"gain", sensor.gain},
        {"sensitivity", sensor.sensitivity}}},
      {"scene",
       {{"source", source_of(cuts.back())},
        {"cuts", cuts.back().number},
        {"fade", fade_json(cuts, status.time)},
        {"failure", status.scene_failure ? Json(*status.scene_failure) : Json()}}},
      {"light",
       {{"level", light.level}, {"temperature", light.temperature}, {"flicker", light.flicker}}},
      {"host",
       {{"bytes_received", reception.bytes},
        {"frames_received", reception.received},
        {"frames_discarded", reception.discarded},
        {"discard_reason", reception.reason.empty() ? Json() : Json(reception.reason)}}},
      {"active_faults", faults_json(status.active_faults)},
  };
}

Json registers_json(camera::Camera& camera) {
  RegisterValues bridge;
  RegisterValues sensor;
  camera.inspect([&](emulator::Board& board, emulator::Bridge& chip) {
    bridge.copy(chip.registers());
    sensor.copy(board.sensor.registers());
  });
  return {{"bridge", chip_json(bridge)}, {"sensor", chip_json(sensor)}};
}

}  // namespace ovcam::control
