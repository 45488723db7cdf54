// How well a driver came through a scenario, apart from its failures. Reports call it the outcome.
#pragma once

#include <optional>
#include <string_view>

namespace ovcam::runner {

enum class Grade {
  completed,       // the user's own command ran to its end
  never_struck,    // as `clean`, but the scenario's faults did not fire
  clean,           // both streams were flawless
  recovered,       // frames were lost or a call failed, and the restart was flawless
  damaged_frames,  // the same, but the application also got wrong frames as if they were good
  no_recovery,     // the restart had a flaw
  refused,         // there was no video device
  unfinished,      // the command did not end
};

/// As reports spell it, such as "no-recovery".
[[nodiscard]] std::string_view name_of(Grade grade);
[[nodiscard]] std::optional<Grade> find_grade(std::string_view name);

/// Those up to `clean` are equally good.
[[nodiscard]] bool is_worse(Grade grade, Grade than);

}  // namespace ovcam::runner
