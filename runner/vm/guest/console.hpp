// Reads the guest's console: the kernel's log, with init's reports ("ovcam: exit 0") among it.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runner/vm/guest/camera_problem.hpp"

namespace ovcam::vm {

class Console {
 public:
  /// What init has said, by its first word.
  struct Reports {
    bool running = false;
    bool answered = false;
    std::optional<int> exit;
    /// Once it has tidied up: whether it can take another job.
    std::optional<bool> fit;
    /// A kernel option.
    std::string lacks;
    /// Why it cannot go on.
    std::string failed;
    std::vector<CameraProblem> camera_problems;
    std::vector<std::string> notes;
  };

  /// Takes bytes as they come, in pieces of any size.
  void feed(std::string_view bytes);

  [[nodiscard]] bool empty() const { return lines_.empty() && partial_.empty(); }
  [[nodiscard]] const Reports& reports() const { return reports_; }

  [[nodiscard]] std::string log() const;
  /// The kernel's own lines from the first attach to the end of the command, without time stamps.
  [[nodiscard]] std::string driver_log() const;
  /// The last lines, each after a newline.
  [[nodiscard]] std::string tail(std::size_t count) const;

  /// The first few warnings, oopses, hung tasks and panics, each with its part of the log.
  [[nodiscard]] std::vector<std::string> troubles() const;

 private:
  void take_report(std::string_view report);
  [[nodiscard]] std::string excerpt(std::size_t first, std::size_t end) const;

  std::vector<std::string> lines_;
  std::string partial_;
  std::optional<std::size_t> attaching_line_;
  std::optional<std::size_t> exit_line_;
  Reports reports_;
};

}  // namespace ovcam::vm
