// Why a run failed, as data. Text, JUnit and baselines all read it.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ovcam::runner {

enum class FailureKind {
  crash,       // an oops or a panic
  hang,        // a frozen guest, a lockup, a hung task or a time-out
  corruption,  // a write after free, an overrun, a broken list
  warning,     // a WARN, or a taint that means trouble
  leak,
  swallowed_error,  // every call succeeds, though an error has spoilt the stream
  no_recovery,      // the faults are over, and a restart still fails
  command_failed,
  expectation,    // a key of the scenario's `expect` is not met
  not_attached,   // the runner could not give the camera to the kernel
  no_device,      // no driver made a video device of it
  mistake,        // the driver did what would break on hardware
  bad_stream,     // frames are lost or damaged, or a call fails
  wrong_picture,  // the picture is not the scene
  wrong_control,  // a picture control does not have its effect
  regression,     // the outcome is worse than the baseline's
  incomplete,     // the run was interrupted, or ovcam could not do its part
};

/// As reports spell it, such as "command-failed".
[[nodiscard]] std::string_view name_of(FailureKind kind);
[[nodiscard]] std::optional<FailureKind> find_failure_kind(std::string_view name);

struct Failure {
  FailureKind kind = FailureKind::command_failed;
  /// One line that is the same on every run and machine, so with no address, count or time. It
  /// names the driver's function where there is one: "write after free of memory from sd_start".
  std::string signature;
  /// What was expected and what was seen. Further lines may follow the first.
  std::string evidence;
};

/// Its kind and signature on one printable line, as in "[leak] memory from sd_start".
[[nodiscard]] std::string title_of(const Failure& failure);

/// A failure whose one line holds nothing that varies, and so is its own signature.
[[nodiscard]] Failure plain_failure(FailureKind kind, const std::string& line);
/// Of a command whose exit status is not 0.
[[nodiscard]] Failure failed_command(int status);

}  // namespace ovcam::runner
