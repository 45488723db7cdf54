// The files that the program serves from within itself.
#pragma once

#include <string>

#include "control/message.hpp"

namespace ovcam::control {

/// The inspector as one document, in which nothing but its own style and script may run.
[[nodiscard]] Response inspector_page();
[[nodiscard]] Response openapi_file();

/// 32 hexadecimal digits that nobody can guess.
[[nodiscard]] std::string random_word();

}  // namespace ovcam::control
