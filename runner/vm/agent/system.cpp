#include "runner/vm/agent/system.hpp"

#include <algorithm>
#include <array>

#include <fcntl.h>
#include <fmt/format.h>
#include <sched.h>
#include <sys/klog.h>
#include <sys/mount.h>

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

bool mount_at(const std::filesystem::path& folder, const char* type, const char* source,
              const std::string& options, unsigned long flags) {
  std::error_code ignored;
  std::filesystem::create_directories(folder, ignored);
  return ::mount(source, folder.c_str(), type, flags, options.c_str()) == 0;
}

void log_line(std::string_view line) {
  constexpr std::size_t longest_record = 900;
  const std::string record = fmt::format("{}\n", line.substr(0, longest_record));
  if (!write_text("/dev/kmsg", record)) {
    std::ignore = ::write(STDOUT_FILENO, record.data(), record.size());  // it is the console
  }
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

void give_up(std::string_view report) {
  say(report);
  while (true) {
    ::pause();  // if init ended, the kernel would panic
  }
}

void need(std::string_view options, bool has) {
  if (!has) {
    give_up(fmt::format("lacks {}", options));
  }
}

bool has_kasan() {
  static const bool has = [] {
    constexpr int read_all = 3;
    std::string log(1 << 18, '\0');
    ::klogctl(read_all, log.data(), static_cast<int>(log.size()));
    return has_text(log, "KernelAddressSanitizer initialized");
  }();
  return has;
}

pid_t newest_task() {
  const std::string load = read_text("/proc/loadavg");
  return static_cast<pid_t>(number_in(load.substr(load.rfind(' ') + 1)));
}

void set_priority(pid_t task, Priority priority) {
  const sched_param parameters{static_cast<int>(priority)};
  ::sched_setscheduler(task, SCHED_FIFO | SCHED_RESET_ON_FORK, &parameters);
}

bool bind_to_processor(pid_t task, int processor) {
  cpu_set_t set;
  CPU_ZERO(&set);
  CPU_SET(processor, &set);
  return ::sched_setaffinity(task, sizeof set, &set) == 0;
}

}  // namespace ovcam::vm::agent
