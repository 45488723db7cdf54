// A hunt's report as one HTML page, which needs no other file.
#pragma once

#include <string>

#include "runner/hunt/report/summary.hpp"

namespace ovcam::hunt {

[[nodiscard]] std::string report_page(const Summary& summary);

}  // namespace ovcam::hunt
