// The guest kernel's files and settings, as the agent uses them.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include <sys/types.h>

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

/// Adds a line to the kernel's log.
void log_line(std::string_view line);
/// Adds a line and the frames of a stack.
void log_stack(std::string_view title, const CallStack& stack);
/// Adds a report for the host: see guest/console.hpp.
void say(std::string_view report);

/// The ID of the process or thread that was started last.
[[nodiscard]] pid_t newest_task();

/// Real-time priorities. All are above every ordinary task.
enum class Priority { vhci_receiver = 50, forwarder = 51, heartbeat = 99 };
/// Task 0 is the calling thread.
void set_priority(pid_t task, Priority priority);
bool bind_to_processor(pid_t task, int processor);

}  // namespace ovcam::vm::agent
