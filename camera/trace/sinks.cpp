#include "camera/trace/sinks.hpp"

#include "camera/trace/event_text.hpp"
#include "support/log.hpp"

namespace ovcam::trace {

using emulator::Event;
using emulator::EventKind;
using emulator::EventKinds;

void send_to_log(camera::Camera& camera) {
  const EventKinds kinds = log::enabled(log::Level::debug)
                               ? EventKinds::all()
                               : EventKinds{EventKind::mistake, EventKind::fault};
  camera.listen(kinds, [](const Event& event) {
    // A fault may strike a thousand times a second, so only its start and end are news.
    const bool is_news =
        event.kind == EventKind::fault && event.get<std::string_view>("phase") != "strike";
    const log::Level level = event.kind == EventKind::mistake ? log::Level::warning
                             : is_news                        ? log::Level::info
                                                              : log::Level::debug;
    if (log::enabled(level)) {
      log::write(level, describe(event));
    }
  });
}

void send_to_file(camera::Camera& camera, RecordFile& file) {
  camera.listen(EventKinds::all(), [&file, line = std::string()](const Event& event) mutable {
    line.clear();
    append_json(event, line);
    line += '\n';
    file.append(line);
  });
}

}  // namespace ovcam::trace
