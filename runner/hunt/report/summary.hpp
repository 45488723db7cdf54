// A hunt's record as its reports show it: sorted, with files and commands, against a baseline.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "runner/hunt/record.hpp"

namespace ovcam::hunt {

/// Within the hunt's folder.
[[nodiscard]] std::string finding_file(std::string_view name, std::string_view ending);

/// The `ovcam vm` command that plays `scenario_file` as the hunt did.
[[nodiscard]] std::string vm_command(const Subject& subject,
                                     const std::filesystem::path& scenario_file);
/// A finding as a scenario file, whose comments tell what it shows and how.
[[nodiscard]] std::string reproducer_text(const Finding& finding, const std::string& command);
/// The failure with its symbols and lines, and then the kernel's own log.
[[nodiscard]] std::string log_text(const Finding& finding);
[[nodiscard]] std::string kernel_part_of(std::string_view log_text);

/// Such as "9 min 58 s".
[[nodiscard]] std::string duration_text(double seconds);

struct Summary {
  struct Item {
    const Finding* finding = nullptr;
    /// The baseline has it.
    bool is_known = false;
    std::string scenario_file;
    std::string log_file;
    std::string command;
  };

  /// The record must outlive it.
  Summary(const Record& of, const std::filesystem::path& folder,
          const std::vector<Symptom>& baseline);

  [[nodiscard]] std::size_t new_findings() const;
  /// Such as "612 cases in 9 min 58 s: 3 findings, 1 of them new".
  [[nodiscard]] std::string headline() const;
  /// For a terminal: the sweep's table, each finding with its command, and the headline.
  [[nodiscard]] std::string text() const;
  /// One for each finding.
  [[nodiscard]] std::vector<runner::Verdict> verdicts() const;

  const Record& record;
  /// The new ones first, and among those the gravest.
  std::vector<Item> items;
};

}  // namespace ovcam::hunt
