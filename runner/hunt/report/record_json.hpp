// A hunt's record as report.json, and what a resumed hunt needs beside that as search.json.
#pragma once

#include <filesystem>
#include <string>

#include "runner/hunt/report/summary.hpp"

namespace ovcam::hunt {

inline constexpr const char* report_file = "report.json";
inline constexpr const char* search_file = "search.json";

[[nodiscard]] std::string report_json(const Summary& summary);
[[nodiscard]] std::string search_json(const Record& record);

/// The failures of a report's findings. Throws InputError if it is no report.
[[nodiscard]] std::vector<Symptom> read_report_symptoms(const std::filesystem::path& file);
/// From the files in a hunt's folder. Throws InputError.
[[nodiscard]] Record read_record(const std::filesystem::path& folder);

}  // namespace ovcam::hunt
