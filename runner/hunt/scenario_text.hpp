// A scenario as YAML for people to read, with only what differs from the defaults.
#pragma once

#include <optional>
#include <string>

#include "scenario/scenario.hpp"

namespace ovcam::hunt {

/// Its paths are absolute. Each line of `heading` becomes a comment, and each fault gets one too.
[[nodiscard]] std::string commented_scenario(const scenario::Scenario& scenario,
                                             std::string_view heading = {});

/// What that text reads back as, with its line numbers. Nothing if the reader refuses it.
[[nodiscard]] std::optional<scenario::Scenario> as_read(const scenario::Scenario& scenario);

}  // namespace ovcam::hunt
