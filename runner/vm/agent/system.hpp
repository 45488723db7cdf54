// The guest kernel's files and settings, as the agent uses them.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <thread>
#include <vector>

#include <sys/types.h>

#include "runner/vm/link/archive.hpp"
#include "runner/vm/reports/stack.hpp"

namespace ovcam::vm::agent {

/// Empty if it cannot be read: a device's files go with it, at any time.
[[nodiscard]] std::string read_text(const std::filesystem::path& path);
/// In one write, to a file that exists. On failure errno says why.
bool write_text(const std::filesystem::path& path, std::string_view text);
[[nodiscard]] bool is_present(const std::filesystem::path& path);
/// Those of a folder's entries whose names start with `prefix`, sorted.
[[nodiscard]] std::vector<std::filesystem::path> entries_of(const std::filesystem::path& folder,
                                                            std::string_view prefix = {});

/// Makes the folder too. On failure errno says why.
bool mount_at(const std::filesystem::path& folder, const char* type, const char* source = "none",
              const std::string& options = {}, unsigned long flags = 0);

/// Adds a line to the kernel's log.
void log_line(std::string_view line);
/// Adds a line and the frames of a stack.
void log_stack(std::string_view title, const CallStack& stack);
/// Adds a report for the host: see guest/console.hpp.
void say(std::string_view report);
/// Says why the guest cannot go on, and waits for the host to end it.
[[noreturn]] void give_up(std::string_view report);
/// Gives up unless the kernel `has` the `options`.
void need(std::string_view options, bool has);

/// Blocks until the host has sent one.
template <class Order>
[[nodiscard]] Order next_order(const FileDescriptor& port) {
  while (true) {
    if (std::optional<Order> order = read_message<Order>(port)) {
      return std::move(*order);
    }
    // The port is cut for a moment when the guest resumes.
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}

/// The first call must come before a job has cleared the log.
[[nodiscard]] bool has_kasan();

/// The ID of the process or thread that was started last.
[[nodiscard]] pid_t newest_task();

/// Real-time priorities. All are above every ordinary task.
enum class Priority { exercise = 40, vhci_receiver = 50, tunnel = 51, heartbeat = 99 };
/// Task 0 is the calling thread. The threads that it starts do not inherit the priority.
void set_priority(pid_t task, Priority priority);
bool bind_to_processor(pid_t task, int processor);

}  // namespace ovcam::vm::agent
