#include "support/log.hpp"

#include <array>
#include <atomic>
#include <cstdlib>
#include <tuple>

#include <unistd.h>

#include "support/background_writer.hpp"
#include "support/text.hpp"

namespace ovcam::log {
namespace {

constexpr std::array<std::string_view, 4> prefixes = {"debug: ", "", "warning: ", "error: "};
constexpr std::size_t backlog_limit = 1 << 20;

std::atomic<Level> lowest_level = Level::info;
std::atomic<bool> writes_at_once = false;
std::atomic<long> lines_lost = 0;

/// Never destroyed: a thread that waits for the disk cannot be joined, and may log during exit().
BackgroundWriter& standard_error() {
  static BackgroundWriter& writer = []() -> BackgroundWriter& {
    std::atexit(flush);
    return *new BackgroundWriter(STDERR_FILENO, backlog_limit);
  }();
  return writer;
}

}  // namespace

void set_level(Level lowest) {
  lowest_level = lowest;
}

void write_at_once() {
  writes_at_once = true;
}

bool enabled(Level level) {
  return level >= lowest_level;
}

void write(Level level, std::string_view line) {
  const long lost = lines_lost.exchange(0);
  std::string text;
  if (lost > 0) {
    text = fmt::format("warning: standard error was blocked; {} log lines are lost\n", lost);
  }
  text += fmt::format("{}{}\n", prefixes.at(static_cast<std::size_t>(level)), printable(line));
  if (writes_at_once) {
    std::ignore = ::write(STDERR_FILENO, text.data(), text.size());
  } else if (!standard_error().append(text)) {
    lines_lost += lost + 1;
  }
}

void flush() {
  if (writes_at_once) {
    return;
  }
  standard_error().flush();
}

}  // namespace ovcam::log
