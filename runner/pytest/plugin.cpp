#include "runner/pytest/plugin.hpp"

#include <algorithm>
#include <cstdlib>

#include "pytest_plugin_text.hpp"

namespace ovcam::runner {

bool needs_pytest_plugin(const Rig& rig, const std::vector<std::string>& command) {
  return rig.control().address() || std::ranges::any_of(command, [](const std::string& word) {
           return std::filesystem::path(word).filename().string().starts_with("pytest");
         });
}

std::vector<std::pair<const char*, std::string_view>> pytest_plugin_files() {
  // PYTEST_PLUGINS would make pytest fail if a script set a PYTHONPATH of its own.
  return {
      {"ovcam_pytest.py", embedded::ovcam_pytest_py},
      {"ovcam_pytest-1.dist-info/METADATA",
       "Metadata-Version: 2.1\nName: ovcam-pytest\nVersion: 1\n"},
      {"ovcam_pytest-1.dist-info/entry_points.txt", "[pytest11]\novcam_pytest = ovcam_pytest\n"}};
}

std::string python_path_with(const std::filesystem::path& folder) {
  const char* own = std::getenv("PYTHONPATH");
  return own != nullptr && *own != '\0' ? own + (':' + folder.string()) : folder.string();
}

}  // namespace ovcam::runner
