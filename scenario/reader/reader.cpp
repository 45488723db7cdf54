#include "scenario/reader/reader.hpp"

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>

#include <fmt/format.h>

#include "scenario/reader/camera_reader.hpp"
#include "scenario/reader/expect_reader.hpp"
#include "scenario/reader/limits.hpp"
#include "scenario/reader/timeline_reader.hpp"
#include "support/log.hpp"
#include "support/text.hpp"

namespace ovcam::scenario {
namespace reader {
namespace {

/// Stops just past the size limit, since the file may be endless.
std::string load(const std::filesystem::path& path) {
  const auto close = [](std::FILE* open) { std::fclose(open); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rbe"));
  std::string bytes;
  std::array<char, 1 << 14> block{};
  while (file && bytes.size() <= max_file_bytes && std::feof(file.get()) == 0 &&
         std::ferror(file.get()) == 0) {
    bytes.append(block.data(), std::fread(block.data(), 1, block.size(), file.get()));
  }
  if (!file || std::ferror(file.get()) != 0) {
    const std::string cause = error_text(errno);
    throw InputError(fmt::format("{}: cannot read the scenario: {}; give the path of a YAML file",
                                 printable(path.string()), cause));
  }
  return bytes;
}

void read_version(const Value& value) {
  const std::optional<std::uint64_t> version = value.parse(parse_unsigned);
  if (version > std::uint64_t{format_version}) {
    value.report(fmt::format("this ovcam reads version {}, and {} is newer; update ovcam",
                             format_version, *version));
  } else if (version == 0U) {
    value.report(fmt::format("there is no version 0; write {}", format_version));
  }
}

std::set<Routine> read_routines(const Value& list) {
  std::set<Routine> routines;
  for (const Value& item : list.one_or_more(max_list_length)) {
    const RoutineName* row = item.row(routine_names);
    if (row != nullptr && !routines.insert(row->routine).second) {
      item.report("it is in the list twice; remove one");
    }
  }
  return routines;
}

Scenario read_root(const Value& root, const FileAccess& files) {
  Scenario scenario;
  Fields fields(root, "a scenario");
  read_version(fields.take(key::version));
  scenario.name = fields.take(key::name).text().value_or("");
  scenario.seed = fields.take(key::seed).parse(parse_unsigned).value_or(scenario.seed);
  const Value cameras = fields.take(key::cameras);
  const ChipModels chips = read_cameras(cameras, fields.take(key::camera), scenario);
  SceneReader scenes(files, chips.scene_size());
  if (const Value scene = fields.take(key::scene)) {
    scenario.scene = *scenes.read(scene);
  }
  scenario.timeline =
      TimelineReader(chips, scenes).read_timeline(fields.take(key::timeline), scenario.cameras);
  if (const Value exercise = fields.take(key::exercise); chips.allows_usb(exercise)) {
    const auto* choice = exercise.row(exercise_choices);
    scenario.is_exercise_brief = choice != nullptr && choice->meaning;
  }
  if (const Value routines = fields.take(key::routines); chips.allows_usb(routines)) {
    scenario.routines = read_routines(routines);
  }
  scenario.expect = read_expectations(fields.take(key::expect), chips);
  scenario.timeout = fields.take(key::timeout).time(std::chrono::milliseconds(1));
  std::ignore = fields.take(key::schema).text();  // it is for editors
  fields.finish();
  return scenario;
}

}  // namespace
}  // namespace reader

Scenario read_scenario(const std::filesystem::path& file) {
  Scenario scenario =
      read_scenario_text(reader::load(file), {reader::base_folder(file)}, file.string());
  scenario.file = file;
  return scenario;
}

Scenario read_scenario_text(std::string text, const FileAccess& files, const std::string& name) {
  reader::InputText input(name, std::move(text));
  const reader::Document document(input);
  if (document.root().kind == reader::Node::Kind::null) {
    // It is valid, but it is also what a failed script leaves behind.
    log::warning("{} is empty: it plays the default camera and expects nothing", printable(name));
  }
  Scenario scenario = reader::read_root({input, &document.root(), {}}, files);
  input.throw_if_reported();
  return scenario;
}

LiveEntry read_entry(std::string text, const Scenario& scenario, const FileAccess& files,
                     const std::string& name) {
  reader::InputText input(name, std::move(text));
  const reader::Document document(input);
  const reader::ChipModels chips(scenario.camera);
  reader::SceneReader scenes(files, chips.scene_size());
  LiveEntry entry =
      reader::TimelineReader(chips, scenes).read_live_entry({input, &document.root(), {}});
  input.throw_if_reported();
  return entry;
}

}  // namespace ovcam::scenario
