// The keys that no catalogue lists. The reader, the writer and the schema share them.
// Stored files depend on these spellings: add keys, but never rename or remove one.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "scenario/scenario.hpp"

namespace ovcam::scenario::reader {

struct Key {
  std::string_view name;
  std::string_view help;
  /// For a number.
  std::int64_t lowest = 0;
  std::int64_t highest = 0;
};

/// A name from a short list, and what it stands for.
template <class Meaning>
struct Choice {
  std::string_view name;
  Meaning meaning;
};

/// Far past any run, and exact in every JSON reader.
inline constexpr std::int64_t max_count = 1'000'000'000'000;

namespace key {

inline constexpr Key schema{"$schema", "Where an editor finds the JSON Schema"};
inline constexpr Key version{"version", "The version of the format", 1, format_version};
inline constexpr Key name{"name", "What reports call the scenario; by default, its file's name"};
inline constexpr Key seed{"seed", "Decides every random choice; 0 by default"};
inline constexpr Key cameras{"cameras",
                             "How many cameras play it, each with seed + index, or a list of them",
                             1, max_cameras};
inline constexpr Key camera{"camera", "The chips that the camera is made of"};
inline constexpr Key scene{"scene", "What the lens sees: a pattern, a file or a folder"};
inline constexpr Key timeline{"timeline", "What happens, and when"};
inline constexpr Key exercise{"exercise",
                              "`brief` has the exercise of `ovcam vm` take fewer frames"};
inline constexpr Key routines{"routines", "What the exercise of `ovcam vm` does beside streaming"};
inline constexpr Key expect{"expect", "What must be true of each camera at the end"};
inline constexpr Key timeout{"timeout", "The wall time that `run` and `vm` give the command"};

inline constexpr Key bridge{"bridge", "The chip that talks to the host"};
inline constexpr Key sensor{"sensor", "The image sensor"};
inline constexpr Key custom_id{"custom_id", "The number by which a USB driver knows the model", 0,
                               255};
inline constexpr Key optics{"optics", "`realistic` adds noise, fixed pattern and metering"};
inline constexpr Key dialect{"dialect", "The variant of a serial bridge's protocol"};
inline constexpr Key first_package_id{
    "first_package_id", "The ID of a serial bridge's first package, in place of the dialect's", 0,
    1};
inline constexpr Key latency_timer{"latency_timer",
                                   "How long a serial adapter collects bytes into one burst"};
inline constexpr Key transfer{"transfer", "The kind of endpoint that carries a webcam's video"};
inline constexpr Key vendor{"vendor", "A webcam's USB vendor ID", 0, 0xffff};
inline constexpr Key product{"product", "A webcam's USB product ID", 0, 0xffff};
inline constexpr Key manufacturer{"manufacturer", "A webcam's manufacturer string"};
inline constexpr Key product_name{"product_name", "A webcam's product string"};
inline constexpr Key serial{"serial", "A webcam's serial number; by default, its bus ID"};
inline constexpr Key formats{"formats", "The formats that a webcam offers, its default first"};
inline constexpr Key sizes{"sizes", "The sizes that a webcam offers, its default first"};
inline constexpr Key rates{"rates", "The frames a second that a webcam offers", 1, 1000};

inline constexpr Key at{"at", "When it happens: a stream time, `attach` or an event"};
inline constexpr Key frame{"frame", "As this frame, from 0, starts to be sent", 0, max_count};
inline constexpr Key after_frame{"after_frame", "Once this frame, from 0, has been sent", 0,
                                 max_count};
inline constexpr Key entry_camera{"camera", "The bus ID of the only camera that plays it"};
inline constexpr Key write{"write", "After the first write to this register"};
inline constexpr Key requests{"requests", "Once this many control requests have been served", 1,
                              max_count};

inline constexpr Key fade{"fade", "How long the new scene takes to replace the old"};
inline constexpr Key light{"light", "Changes the light; a number is its level"};
inline constexpr Key level{"level", "1 shows the scene as it is drawn", 0,
                           static_cast<std::int64_t>(LightChange::max_level)};
inline constexpr Key temperature{"temperature", "In kelvin; 6500 is neutral",
                                 LightChange::min_temperature, LightChange::max_temperature};
inline constexpr Key flicker{"flicker", "The mains frequency of the lamps, or 0 for steady light"};
inline constexpr Key button{"button", "Presses or releases the snapshot button"};
inline constexpr Key fault{"fault", "Starts a fault"};
inline constexpr Key count{"count", "Ends the fault once it has struck this often", 1, max_count};
inline constexpr Key duration{"for", "Ends it after this time"};
inline constexpr Key until{"until", "Ends the fault when the host does this"};
inline constexpr Key entry_seed{"seed", "Decides this fault's draws, whatever the other entries"};
inline constexpr Key probability{"probability", "That the fault strikes at each chance", 0, 1};
inline constexpr Key clear{"clear", "Ends every fault of this name, or `all`"};

inline constexpr Key source{"source", "A pattern, or a path relative to this file"};
inline constexpr Key stamp{"stamp", "Draws a machine-readable frame number"};
inline constexpr Key layers{"layers", "What is drawn over the source, from back to front"};
inline constexpr Key shape{"shape", "Draws a shape"};
inline constexpr Key text{"text", "Draws text"};
inline constexpr Key picture{"picture", "Draws a picture file"};
inline constexpr Key color{"color", "Of a shape or text; white by default"};
inline constexpr Key size{"size", "Both width and height"};
inline constexpr Key keyframes{"keyframes", "How the layer moves, in order of time"};
inline constexpr Key keyframe_at{"at", "The time since the cut to the scene"};
inline constexpr Key loop{"loop", "Starts again at the time of the last keyframe"};

inline constexpr Key min{"min", "At least", 0, max_count};
inline constexpr Key max{"max", "At most", 0, max_count};
inline constexpr Key registers{"registers", "Values of the bridge's registers", 0, 255};
inline constexpr Key sensor_registers{"sensor_registers", "Values of the sensor's registers", 0,
                                      255};
inline constexpr Key kernel_log{"kernel_log", "What the guest's kernel logs under `ovcam vm`"};
inline constexpr Key reports_errors{
    "reports_errors", "An error that the driver is told of does not spoil the exercise in silence"};
inline constexpr Key recovers{"recovers",
                              "The exercise's restart is flawless once every fault has ended"};
inline constexpr Key matches{"matches", "Extended regular expressions that some line must match"};
inline constexpr Key never{"never", "Extended regular expressions that no line may match"};

}  // namespace key

inline constexpr std::string_view attach_word = "attach";
inline constexpr std::string_view all_word = "all";
inline constexpr std::string_view sensor_prefix = "sensor.";

inline constexpr std::array flicker_rates = {0, 50, 60};
inline constexpr auto optics_choices = std::to_array<Choice<emulator::sensor::Optics>>(
    {{"ideal", emulator::sensor::Optics::ideal},
     {"realistic", emulator::sensor::Optics::realistic}});
inline constexpr auto transfer_choices =
    std::to_array<Choice<bool>>({{"isochronous", false}, {"bulk", true}});

/// A key of the camera that only the bridges with that group of options take.
struct BridgeKey {
  Key key;
  emulator::OptionGroup group;
};
inline constexpr auto bridge_keys = [] {
  using enum emulator::OptionGroup;
  return std::to_array<BridgeKey>({{key::custom_id, custom_id},
                                   {key::dialect, serial},
                                   {key::first_package_id, serial},
                                   {key::latency_timer, serial},
                                   {key::transfer, webcam},
                                   {key::vendor, webcam},
                                   {key::product, webcam},
                                   {key::manufacturer, webcam},
                                   {key::product_name, webcam},
                                   {key::serial, webcam},
                                   {key::formats, webcam},
                                   {key::sizes, webcam},
                                   {key::rates, webcam}});
}();

inline constexpr auto until_choices =
    std::to_array<Choice<faults::Until>>({{"reset", faults::Until::reset},
                                          {"resume", faults::Until::resume},
                                          {"detach", faults::Until::detach}});
inline constexpr auto exercise_choices =
    std::to_array<Choice<bool>>({{"full", false}, {"brief", true}});
inline constexpr auto button_choices =
    std::to_array<Choice<bool>>({{"press", true}, {"release", false}});
inline constexpr auto shape_choices = std::to_array<Choice<scenes::Layer::Kind>>(
    {{"rectangle", scenes::Layer::Kind::rectangle}, {"ellipse", scenes::Layer::Kind::ellipse}});

}  // namespace ovcam::scenario::reader
