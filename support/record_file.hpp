// A file of records (trace lines, captured packets) that never makes its writer wait.
#pragma once

#include <atomic>
#include <filesystem>
#include <string>
#include <string_view>

#include "support/background_writer.hpp"

namespace ovcam {

/// On a slow or full disk it drops whole records, and says so in the log. Any thread may append.
class RecordFile {
 public:
  /// Creates or empties the file; `what` names it in messages. Throws InputError.
  RecordFile(const std::filesystem::path& path, std::string_view what);

  void append(std::string_view record);

  /// Writes what is left. False, after a logged error, if any record was lost.
  bool finish();

 private:
  [[nodiscard]] std::string cause() const;

  std::string name_;
  BackgroundWriter writer_;
  std::atomic<long> lost_ = 0;
};

}  // namespace ovcam
