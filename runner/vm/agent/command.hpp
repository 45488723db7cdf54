// Runs a job's command in the guest, and carries its input and output.
#pragma once

#include <array>
#include <future>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "runner/vm/link/orders.hpp"
#include "support/process.hpp"

namespace ovcam::vm::agent {

/// ovcam's own `main`, which takes the words after the program's name.
using ProgramEntry = int (*)(std::vector<std::string> words);

class CommandRunner {
 public:
  CommandRunner(ProgramEntry program, bool has_terminal);

  /// Returns the exit status. The processes that it has left behind may still write.
  [[nodiscard]] int run(const CommandOrder& order);
  /// Kills those, and drops their output.
  void kill_all();
  /// Returns once none of them is left, and so their files are closed.
  static void wait_for_all();

 private:
  using Streams = std::array<int, 3>;

  int run_in_terminal(const CommandOrder& order);
  int run_with_pipes(const CommandOrder& order);
  void relay_streams(FileDescriptor input, FileDescriptor output, FileDescriptor errors) const;
  /// Returns once it has begun. The result gives its exit status.
  [[nodiscard]] std::future<int> start(const CommandOrder& order, Streams streams) const;
  [[nodiscard]] std::future<int> start_builtin(const CommandOrder& order, Streams streams) const;

  ProgramEntry program_;
  bool has_terminal_;
  /// The virtio ports of the three streams, unless there is a terminal.
  std::array<FileDescriptor, 3> ports_;
  /// The relay ends when this is closed.
  std::optional<Pipe> relaying_;
  std::jthread relay_;
};

}  // namespace ovcam::vm::agent
