// An instance of the kernel's tracer for the agent, which leaves the usual one to the command.
#pragma once

#include <filesystem>
#include <initializer_list>
#include <string>
#include <utility>

#include "runner/vm/agent/system.hpp"

namespace ovcam::vm::agent {

inline constexpr const char* tracing_root = "/tracing";

/// Mounts the tracer's files, once.
inline void mount_tracing() {
  if (!is_present(tracing_root)) {
    mount_at(tracing_root, "tracefs");
  }
}

/// Returns its folder, or nothing if the kernel lacks one of the files to set.
[[nodiscard]] inline std::filesystem::path make_trace_instance(
    const char* name, std::initializer_list<std::pair<const char*, std::string>> settings) {
  mount_tracing();
  std::filesystem::path instance = std::filesystem::path(tracing_root) / "instances" / name;
  std::error_code refused;
  std::filesystem::create_directory(instance, refused);
  for (const auto& [file, value] : settings) {
    if (!write_text(instance / file, value)) {
      return {};
    }
  }
  return instance;
}

}  // namespace ovcam::vm::agent
