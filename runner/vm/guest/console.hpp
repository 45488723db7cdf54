// Reads the guest's console: the kernel's log, with the guest's reports ("ovcam: exit 0") among it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runner/vm/link/camera_problem.hpp"
#include "runner/vm/reports/driver_symbols.hpp"

namespace ovcam::vm {

class Console {
 public:
  /// What the guest's agent has said, by its first word.
  struct Reports {
    bool ready = false;
    bool awaits_debugger = false;
    bool running = false;
    bool answered = false;
    std::optional<int> exit;
    /// Once the job is finished: whether the guest can take another.
    std::optional<bool> reusable;
    /// A kernel option.
    std::string lacks;
    /// Why it cannot go on: a module refused to load, or anything else.
    std::string unloadable;
    std::string failed;
    std::vector<CameraProblem> camera_problems;
    std::vector<LoadedSection> sections;
    /// The flags that the job has added.
    std::uint64_t taints = 0;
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

  [[nodiscard]] std::size_t line_count() const { return lines_.size(); }
  /// Every whole line without its time stamp. They last until the next feed().
  [[nodiscard]] std::vector<std::string_view> messages() const;

 private:
  void take_report(std::string_view report);

  std::vector<std::string> lines_;
  std::string partial_;
  std::optional<std::size_t> attaching_line_;
  std::optional<std::size_t> exit_line_;
  Reports reports_;
};

}  // namespace ovcam::vm
