#include "runner/vm/agent/system.hpp"

#include <algorithm>
#include <array>

#include <fcntl.h>
#include <fmt/core.h>
#include <sched.h>

#include "runner/vm/reports/fields.hpp"
#include "support/file_descriptor.hpp"

namespace ovcam::vm::agent {

std::string read_text(const std::filesystem::path& path) {
  const FileDescriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
  std::string text;
  std::array<char, 16384> buffer;
  for (ssize_t count = 0; (count = ::read(file.get(), buffer.data(), buffer.size())) > 0;) {
    text.append(buffer.data(), count);
  }
  return text;
}

bool write_text(const std::filesystem::path& path, std::string_view text) {
  // Truncating a tracing file would clear what is in it.
  const FileDescriptor file(::open(path.c_str(), O_WRONLY | O_CLOEXEC));
  return file && ::write(file.get(), text.data(), text.size()) == std::ssize(text);
}

bool is_present(const std::filesystem::path& path) {
  return ::access(path.c_str(), F_OK) == 0;
}

std::vector<std::filesystem::path> entries_of(const std::filesystem::path& folder,
                                              std::string_view prefix) {
  std::vector<std::filesystem::path> found;
  std::error_code gone;
  for (std::filesystem::directory_iterator entry(folder, gone), end; entry != end;
       entry.increment(gone)) {
    if (entry->path().filename().string().starts_with(prefix)) {
      found.push_back(entry->path());
    }
  }
  std::ranges::sort(found);
  return found;
}

void log_line(std::string_view line) {
  constexpr std::size_t longest_record = 900;
  write_text("/dev/kmsg", fmt::format("{}\n", line.substr(0, longest_record)));
}

void log_stack(std::string_view title, const CallStack& stack) {
  log_line(title);
  for (const StackFrame& frame : stack) {
    log_line(' ' + frame.text());
  }
}

void say(std::string_view report) {
  log_line(fmt::format("{}{}", report_prefix, report));
}

pid_t newest_task() {
  const std::string load = read_text("/proc/loadavg");
  return static_cast<pid_t>(number_in(load.substr(load.rfind(' ') + 1)));
}

void set_priority(pid_t task, Priority priority) {
  const sched_param parameters{static_cast<int>(priority)};
  ::sched_setscheduler(task, SCHED_FIFO, &parameters);
}

bool bind_to_processor(pid_t task, int processor) {
  cpu_set_t set;
  CPU_ZERO(&set);
  CPU_SET(processor, &set);
  return ::sched_setaffinity(task, sizeof set, &set) == 0;
}

}  // namespace ovcam::vm::agent
