// Messages for people, on standard error. A thread of its own writes them, so a blocked terminal
// never holds up a reply to the host.
#pragma once

#include <string_view>
#include <utility>

#include <fmt/format.h>

namespace ovcam::log {

enum class Level { debug, info, warning, error };

void set_level(Level lowest);
[[nodiscard]] bool enabled(Level level);

/// Logs one line. Control characters are escaped, since text may come from hosts and files.
void write(Level level, std::string_view line);

/// From now on, each line is written by the thread that logs it.
void write_at_once();

/// Waits until all lines so far are written. Call it before writing to standard error directly.
void flush();

template <class... Args>
void print(Level level, fmt::format_string<Args...> format, Args&&... args) {
  if (enabled(level)) {
    write(level, fmt::format(format, std::forward<Args>(args)...));
  }
}

template <class... Args>
void debug(fmt::format_string<Args...> format, Args&&... args) {
  print(Level::debug, format, std::forward<Args>(args)...);
}

template <class... Args>
void info(fmt::format_string<Args...> format, Args&&... args) {
  print(Level::info, format, std::forward<Args>(args)...);
}

template <class... Args>
void warning(fmt::format_string<Args...> format, Args&&... args) {
  print(Level::warning, format, std::forward<Args>(args)...);
}

template <class... Args>
void error(fmt::format_string<Args...> format, Args&&... args) {
  print(Level::error, format, std::forward<Args>(args)...);
}

}  // namespace ovcam::log
