#include "cli/command.hpp"

#include <charconv>

#include <fmt/core.h>

#include "support/error.hpp"

namespace ovcam::cli {

// Each is defined in the file of its name.
std::unique_ptr<Command> make_serve();
std::unique_ptr<Command> make_capture();
std::unique_ptr<Command> make_check();
std::unique_ptr<Command> make_run();

const std::vector<CommandEntry>& commands() {
  static const std::vector<CommandEntry> table = {
      {"serve", "Export cameras over USB/IP", make_serve},
      {"capture", "Take pictures or a video, with no root and no kernel module", make_capture},
      {"check", "Check scenario files without running them", make_check},
      {"run", "Run a command against a scenario's cameras, and give a verdict", make_run},
  };
  return table;
}

std::uint64_t parse_number(const std::string& text, std::uint64_t lowest, std::uint64_t highest) {
  std::uint64_t number = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  if (error != std::errc() || stop != end || number < lowest || number > highest) {
    throw InputError(
        fmt::format("'{}' is not a whole number from {} to {}", text, lowest, highest));
  }
  return number;
}

}  // namespace ovcam::cli
