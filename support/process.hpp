// Other programs: found, started without a shell, waited for and ended.
#pragma once

#include <chrono>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <sys/types.h>

#include "support/file_descriptor.hpp"

namespace ovcam {

/// Looks on PATH, then in /usr/sbin and /sbin. A name with a slash is taken as a path.
[[nodiscard]] std::optional<std::filesystem::path> find_program(std::string_view name);

struct Pipe {
  Pipe();
  FileDescriptor read_end;
  FileDescriptor write_end;
};

/// A child, which dies with this object and with the thread that started it.
class Process {
 public:
  struct Options {
    std::vector<std::string> arguments;
    /// Added to this program's own environment.
    std::map<std::string, std::string> environment;
    /// The child's descriptor numbers, each with the descriptor of ours that it gets.
    std::map<int, int> descriptors;
    std::filesystem::path directory;
    /// In a group of its own, its children end with it, and the terminal's Ctrl-C passes it by.
    bool own_group = true;
  };

  /// Throws InputError if the program is missing or cannot be run.
  explicit Process(const Options& options);
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  /// The exit status, or 128 plus the signal that ended it.
  int wait();
  /// The same, or nothing if it still runs after `limit`.
  std::optional<int> wait_for(std::chrono::milliseconds limit);

  void signal(int number) const;
  [[nodiscard]] pid_t id() const { return id_; }

 private:
  std::optional<int> status(int flags) const;

  pid_t id_ = -1;
  bool own_group_;
};

}  // namespace ovcam
