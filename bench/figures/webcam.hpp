// The standard webcam from scene to socket, with moving photograph-like content.
#pragma once

#include <string>

namespace ovcam::bench {

/// Prints its table. `program` is ovcam.
void measure_webcam(const std::string& program);

}  // namespace ovcam::bench
