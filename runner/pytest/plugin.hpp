// Lets pytest find the plugin in ovcam_pytest.py, with nothing installed.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "runner/rig.hpp"

namespace ovcam::runner {

/// With no --control, the plugin only tells pytest's user to add that.
[[nodiscard]] bool needs_pytest_plugin(const Rig& rig, const std::vector<std::string>& command);

/// Names and contents. In a folder on PYTHONPATH, they are an installed package to pytest.
[[nodiscard]] std::vector<std::pair<const char*, std::string_view>> pytest_plugin_files();

/// This program's own PYTHONPATH, and then `folder`.
[[nodiscard]] std::string python_path_with(const std::filesystem::path& folder);

}  // namespace ovcam::runner
