#include "cli/command.hpp"

#include <charconv>

#include <fmt/format.h>

#include "support/error.hpp"

namespace ovcam::cli {

// Each is defined in the file of its name.
std::unique_ptr<Subcommand> make_serve();
std::unique_ptr<Subcommand> make_serial();
std::unique_ptr<Subcommand> make_capture();
std::unique_ptr<Subcommand> make_check();
std::unique_ptr<Subcommand> make_list();
std::unique_ptr<Subcommand> make_run();
std::unique_ptr<Subcommand> make_verify();
std::unique_ptr<Subcommand> make_vm();
std::unique_ptr<Subcommand> make_hunt();
std::unique_ptr<Subcommand> make_shrink();
std::unique_ptr<Subcommand> make_kernel();
std::unique_ptr<Subcommand> make_exercise();
std::unique_ptr<Subcommand> make_generate();

const std::vector<CommandEntry>& commands() {
  static const std::vector<CommandEntry> table = {
      {"serve", "Export cameras over USB/IP", make_serve},
      {"serial", "Serve OV528 serial cameras on a pseudo-terminal or TCP", make_serial},
      {"capture", "Take pictures or a video, with no root and no kernel module", make_capture},
      {"check", "Check scenario files without running them", make_check},
      {"list", "List scenes, faults, cameras, registers or driver mistakes", make_list},
      {"run", "Run a command against a scenario's cameras, and give a verdict", make_run},
      {"verify", "Find missing, repeated and damaged frames in a stamped recording", make_verify},
      {"vm", "Test a driver or application on a real kernel in QEMU, with no root", make_vm},
      {"hunt", "Search for the faults that break a driver or an application", make_hunt},
      {"shrink", "Make a failing scenario as small as it can be", make_shrink},
      {"kernel", "Fetch the kernel that `vm` boots, and print its folder", make_kernel},
      {"exercise", "Stream from a V4L2 device, restart it, and tell what came", make_exercise},
      {"generate", "Print the man page or the shell completion", make_generate},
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

Size parse_size(const std::string& text) {
  constexpr int longest_side = 9999;
  const std::size_t cross = text.find_first_of("xX");
  if (cross == std::string::npos) {
    throw InputError(fmt::format("'{}' is not a size; write one as 320x240", text));
  }
  return {static_cast<int>(parse_number(text.substr(0, cross), 1, longest_side)),
          static_cast<int>(parse_number(text.substr(cross + 1), 1, longest_side))};
}

}  // namespace ovcam::cli
