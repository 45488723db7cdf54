// A hunt's --out folder. Each file in it is replaced whole, so a crash loses nothing that was
// saved.
#pragma once

#include <filesystem>
#include <map>

#include "runner/hunt/report/summary.hpp"
#include "support/file_descriptor.hpp"
#include "support/file_guard.hpp"

namespace ovcam::hunt {

/// The failures in a hunt's report.json, or in a baseline of `ovcam vm`. Throws InputError.
[[nodiscard]] std::vector<Symptom> read_known_symptoms(const std::filesystem::path& file);

class HuntFolder {
 public:
  /// Makes the folder, and keeps other hunts out of it. `junit` is a further place for that report,
  /// or empty. Throws InputError.
  HuntFolder(std::filesystem::path path, std::filesystem::path junit, FileGuard& guard);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  /// That of the hunt that it holds, or a new one. Throws InputError if that hunt had another
  /// subject, since its findings would then be taken for this one's.
  [[nodiscard]] Record resume(const Subject& subject);
  /// Until `has_ended`, the JUnit report has an error. Throws std::system_error.
  void save(const Summary& summary, bool has_ended);

 private:
  void write_if_changed(const std::string& name, const std::string& content);

  std::filesystem::path path_;
  std::filesystem::path junit_;
  FileDescriptor lock_;
  /// A digest of each file of a finding.
  std::map<std::string, std::uint64_t> written_;
};

}  // namespace ovcam::hunt
