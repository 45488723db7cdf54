// Where a camera's events go: the log, and the trace file.
#pragma once

#include "camera/camera.hpp"
#include "support/record_file.hpp"

namespace ovcam::trace {

/// Mistakes are warnings and faults are news; the rest shows only in a verbose log.
void send_to_log(camera::Camera& camera);

/// Writes every event as a line of JSON. Cameras may share the file, which must outlive them.
void send_to_file(camera::Camera& camera, RecordFile& file);

}  // namespace ovcam::trace
