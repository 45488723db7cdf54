// Verdicts in the JUnit XML that CI systems read.
#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "runner/verdict/verdict.hpp"

namespace ovcam::runner {

/// A test case for each verdict. Any bytes in any text give valid XML.
[[nodiscard]] std::string junit_xml(std::span<const Verdict> verdicts);

class JunitFile {
 public:
  /// Writes an empty report, so that a bad path is refused before a run (InputError), and that of
  /// an earlier run cannot pass for this one's. With an empty path, write() does nothing.
  explicit JunitFile(std::filesystem::path path);

  /// Replaces the file's content.
  void write(std::span<const Verdict> verdicts) const;

 private:
  std::filesystem::path path_;
};

}  // namespace ovcam::runner
