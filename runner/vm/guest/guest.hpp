// A guest and its jobs: what goes in, and what comes of it.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "protocol/wall_clock.hpp"
#include "runner/verdict/failure.hpp"
#include "runner/vm/guest/machine.hpp"
#include "runner/vm/link/camera_problem.hpp"
#include "runner/vm/link/orders.hpp"
#include "runner/vm/link/tunnel.hpp"

namespace ovcam::vm {

struct Job {
  std::vector<std::string> command;
  /// See CommandOrder.
  bool is_builtin = false;
  /// Added to this program's own.
  std::map<std::string, std::string> environment;
  /// For the command to find.
  std::vector<GuestFile> files;
  std::vector<std::string> busids;
  /// Within the machine's `out`. It appears as /out.
  std::filesystem::path out_folder;
  /// From the start of the command.
  std::optional<std::chrono::milliseconds> timeout;
  /// For the steps before and after it, in place of a generous limit, and for the command to go
  /// without a sign of life.
  std::optional<std::chrono::milliseconds> patience;
  /// Only the exercise gives those.
  std::function<WallTime()> last_sign_of_life;
  /// The command gets none of our standard streams.
  bool is_quiet = false;
  Inquiries inquiries;
  /// The tunnel's services that are the cameras'. Another thread calls it, until the job ends.
  Tunnel::Acceptor services;
  /// Serves a camera on QEMU's usbredir socket. The same holds for it.
  std::function<bool(std::size_t camera, FileDescriptor socket)> plug_in;
};

/// The first control request of the driver's that failed.
struct FailedRequest {
  std::string function;
  /// With lines, as in a failure's evidence.
  std::string stack;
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
  /// QEMU says so. Its host controllers also lose some in silence.
  bool qemu_dropped_packets = false;
  // Only on inquiry.
  std::vector<GuestFile> coverage;
  std::optional<FailedRequest> failed_request;
};

/// Throws InputError unless this host has the programs that a guest needs, and the working folder
/// will show in a guest that has `out`.
void check_host(const std::filesystem::path& out);

class Supervisor;

/// QEMU runs for as long as this object lives.
class Guest {
 public:
  /// Settles an `automatic` accelerator. The machine must outlive it.
  explicit Guest(Machine& machine);
  ~Guest();

  /// Runs the job with our standard streams. Throws InputError if the guest cannot be set up.
  [[nodiscard]] Outcome run(const Job& job);
  /// The last job has left it healthy and clean, so it can take another.
  [[nodiscard]] bool is_reusable() const;

 private:
  std::unique_ptr<Supervisor> supervisor_;
};

}  // namespace ovcam::vm
