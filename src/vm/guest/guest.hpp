// One boot of a guest: what goes in, and what comes of it.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "vm/kernel/kernel.hpp"
#include "vm/kernel/modules.hpp"

namespace ovcam::vm {

/// Where the guest finds the cameras: the only address that it can reach.
inline constexpr const char* camera_address = "10.0.2.100";
inline constexpr int camera_port = 3240;

enum class Accelerator { automatic, kvm, emulation };

/// What stays the same from one scenario to the next.
struct Machine {
  Kernel kernel;
  ModulePlan modules;
  /// For the kernel's command line.
  std::vector<std::string> parameters;
  Accelerator accelerator = Accelerator::automatic;
  int cpus = 1;
  int memory_mib = 1024;
};

struct Job {
  std::vector<std::string> command;
  /// Added to this program's own.
  std::map<std::string, std::string> environment;
  /// The command gets our terminal, in place of pipes.
  bool terminal = false;
  /// The cameras' server, on loopback.
  std::uint16_t port = 0;
  std::vector<std::string> busids;
  /// Appears as /out. May be empty.
  std::filesystem::path out;
  /// From the start of QEMU.
  std::optional<std::chrono::milliseconds> timeout;
};

struct Outcome {
  /// The command's, if it ran to its end.
  std::optional<int> status;
  /// Of the kernel and the guest, each with the lines of the log that show it.
  std::vector<std::string> failures;
  std::vector<std::string> notes;
  /// All that the kernel printed.
  std::string kernel_log;
  /// What it printed once the first camera was attached, without time stamps.
  std::string driver_log;
  /// The end of the command's standard output, then of its standard error.
  std::string last_output;
};

/// Throws InputError unless this host has the programs that a guest needs.
void check_host();

/// Boots, runs the job with our standard streams, and ends the guest. Settles an `automatic`
/// accelerator. Throws InputError if the guest cannot be set up.
[[nodiscard]] Outcome run_guest(Machine& machine, const Job& job);

}  // namespace ovcam::vm
