#include "runner/guarded_files.hpp"

#include <set>
#include <variant>

#include "picture/file.hpp"
#include "support/process.hpp"

namespace ovcam::runner {

void guard_scenario(FileGuard& guard, const scenario::Scenario& scenario) {
  // A long timeline names the same few files again and again.
  std::set<std::filesystem::path> files;
  const auto collect = [&files](const scenes::Spec& scene) {
    files.insert(scene.file);
    for (const scenes::Layer& layer : scene.layers) {
      files.insert(layer.picture);
    }
  };
  collect(scenario.scene);
  for (const scenario::Entry& entry : scenario.timeline) {
    if (const auto* change = std::get_if<scenario::SceneChange>(&entry.action)) {
      collect(*change->scene);
    }
  }
  guard.add_input(scenario.file, "the scenario");
  for (const std::filesystem::path& file : files) {
    guard.add_input(file, "the scene");
    if (std::error_code missing; std::filesystem::is_directory(file, missing)) {
      for (const std::filesystem::path& picture : list_pictures(file).pictures) {
        guard.add_input(picture, "the scene");
      }
    }
  }
}

void guard_recordings(FileGuard& guard, const std::optional<std::filesystem::path>& pcap,
                      const std::optional<std::filesystem::path>& vcd) {
  guard.add_output(pcap.value_or(""), "the capture file", {"\xd4\xc3\xb2\xa1", ".pcap"});
  guard.add_output(vcd.value_or(""), "the waveform", {"$version", ".vcd"});
}

FileGuard guard_rig(const scenario::Scenario& scenario, const RigOptions& options) {
  FileGuard guard;
  guard_scenario(guard, scenario);
  guard.add_output(options.trace.value_or(""), "the trace", {R"({"time_ms":)", ".jsonl"});
  guard_recordings(guard, options.pcap, options.vcd);
  guard.add_output(options.serial.link.value_or(""), "the link");
  return guard;
}

void guard_command(FileGuard& guard, const std::vector<std::string>& command) {
  if (!command.empty()) {
    guard.add_input(find_program(command.front()).value_or(""), "the command");
  }
}

}  // namespace ovcam::runner
