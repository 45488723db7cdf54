// What a scenario can have the exercise of `ovcam vm` do, beside streaming.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>

namespace ovcam::scenario {

enum class Routine { threads, close, unbind, reset, suspend };

struct RoutineName {
  std::string_view name;
  std::string_view summary;
  Routine routine;
};

/// In the order of Routine, which is the order in which they run.
inline constexpr auto routine_names = std::to_array<RoutineName>({
    {"threads", "Several threads poll and open the device while it streams", Routine::threads},
    {"close", "Closes the device while it streams", Routine::close},
    {"unbind", "Unbinds the driver while it streams, and binds it again", Routine::unbind},
    {"reset", "Resets the camera's port while it streams", Routine::reset},
    {"suspend", "Suspends and resumes the system while it streams", Routine::suspend},
});

[[nodiscard]] constexpr std::string_view name_of(Routine routine) {
  return routine_names.at(static_cast<std::size_t>(routine)).name;
}

}  // namespace ovcam::scenario
