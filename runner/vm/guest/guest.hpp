// A guest and its jobs: what goes in, and what comes of it.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "runner/verdict/failure.hpp"
#include "runner/vm/guest/camera_problem.hpp"
#include "runner/vm/guest/network.hpp"
#include "runner/vm/kernel/kernel.hpp"
#include "runner/vm/kernel/modules.hpp"

namespace ovcam::vm {

/// The virtio port through which the exercise sends what it saw.
inline constexpr const char* record_port = "record";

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
  /// The command gets our terminal, in place of pipes.
  bool terminal = false;
  /// The one folder that the guest can write to. May be empty.
  std::filesystem::path out;
};

struct Job {
  std::vector<std::string> command;
  /// Added to this program's own.
  std::map<std::string, std::string> environment;
  std::vector<std::string> busids;
  /// Within the machine's `out`. It appears as /out.
  std::filesystem::path out_folder;
  /// From the start of the command.
  std::optional<std::chrono::milliseconds> timeout;
};

struct Outcome {
  /// The command's, if it ran to its end.
  std::optional<int> status;
  /// Of the kernel and the guest. Each one's evidence reads well without its signature.
  std::vector<runner::Failure> failures;
  /// As things stood when the command began. Whether they are failures is for the verdict to say.
  std::vector<CameraProblem> camera_problems;
  std::vector<std::string> notes;
  /// All that the kernel printed since the job before.
  std::string kernel_log;
  /// What it printed from the first attach to the end of the command, without time stamps.
  std::string driver_log;
  /// The end of the command's standard output, then of its standard error.
  std::string last_output;
  /// What the command wrote to the record port.
  std::string record;
};

/// Throws InputError unless this host has the programs that a guest needs, and the working folder
/// will show in a guest that has `out`.
void check_host(const std::filesystem::path& out);

class Supervisor;

/// QEMU runs for as long as this object lives.
class Guest {
 public:
  /// Its cameras are at `port`, on loopback. Settles an `automatic` accelerator. The machine
  /// must outlive it.
  Guest(Machine& machine, std::uint16_t port);
  ~Guest();

  /// Runs the job with our standard streams. Throws InputError if the guest cannot be set up.
  [[nodiscard]] Outcome run(const Job& job);
  /// The last job has left it healthy and clean, so it can take another.
  [[nodiscard]] bool is_reusable() const;

 private:
  std::unique_ptr<Supervisor> supervisor_;
};

}  // namespace ovcam::vm
