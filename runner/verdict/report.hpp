// Tells of a run's cases as they end, in JUnit and in text, so that no mishap leaves it green.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runner/verdict/verdict.hpp"
#include "support/file_descriptor.hpp"

namespace ovcam::runner {

/// Waits for a reader that is slow, but not after an interrupt. Returns an errno, or 0.
int write_until_interrupted(int descriptor, std::string_view text);

class Report {
 public:
  /// Writes `junit` at once, with an error for each of the `planned` cases, or throws InputError.
  /// With an empty path there is only the text, which goes to `descriptor`.
  Report(std::filesystem::path junit, std::vector<std::string> planned, int descriptor);

  /// The next planned case has ended. A failure to report that becomes one of its failures.
  void add(Verdict verdict);
  /// For what goes wrong after the cases. It counts against the last.
  void add_failure(const Failure& failure);
  /// Prints the totals. True if every planned case has ended, and none has failed.
  [[nodiscard]] bool finish();

 private:
  /// Why it could not be written, if so.
  [[nodiscard]] std::optional<std::string> write_junit();
  void update_junit();
  [[nodiscard]] bool is_green() const;
  /// While the output is blocked, the JUnit report says so.
  void print(std::string_view text, bool is_blocked = false);

  std::filesystem::path junit_;
  /// A pipe or a device cannot take a report back, so it gets only the last.
  FileDescriptor junit_stream_;
  std::vector<std::string> planned_;
  int descriptor_;
  std::vector<Verdict> verdicts_;
  /// What the file holds may pass for a success.
  bool junit_is_green_ = true;
  bool failed_ = false;
};

}  // namespace ovcam::runner
