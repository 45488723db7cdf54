#include "runner/vm/agent/kmemleak.hpp"

#include <thread>

#include "runner/vm/agent/system.hpp"
#include "runner/vm/reports/fields.hpp"

namespace ovcam::vm::agent {

std::vector<Allocation> scan_with_kmemleak() {
  constexpr const char* file = "/sys/kernel/debug/kmemleak";
  // It reports only objects of this age, whose content was the same in the scan before.
  const auto old_enough = std::chrono::steady_clock::now() + std::chrono::milliseconds(5100);
  if (!is_present(file)) {
    return {};
  }
  say(kmemleak_report);
  if (!write_text(file, "scan")) {
    return {};
  }
  std::this_thread::sleep_until(old_enough);
  write_text(file, "scan");
  std::vector<Allocation> found = parse_kmemleak(read_text(file));
  write_text(file, "clear");
  return found;
}

std::vector<Allocation> parse_kmemleak(std::string_view text) {
  std::vector<Allocation> found;
  // "ADDRESS (size N):", "comm NAME, pid N, ...", a dump, and "[<ADDRESS>] FRAME" for each frame.
  for (const std::string_view record : fields_of(text, "unreferenced object ")) {
    Allocation& leak = found.emplace_back(
        Allocation{.task = static_cast<pid_t>(number_in(text_after(record, ", pid "))),
                   .bytes = number_in(text_after(record, "(size "))});
    for (const std::string_view line : fields_of(text_after(record, "backtrace"), "\n")) {
      const std::string_view place = has_text(line, ">]") ? text_after(line, ">]") : line;
      if (auto frame = parse_stack_frame(place)) {
        leak.stack.push_back(std::move(*frame));
      }
    }
  }
  return found;
}

}  // namespace ovcam::vm::agent
