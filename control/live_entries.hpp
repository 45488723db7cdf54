// Takes timeline entries into a running camera, such that its run can still be replayed.
#pragma once

#include <cstddef>
#include <filesystem>
#include <mutex>
#include <string>
#include <vector>

#include "camera/camera.hpp"

namespace ovcam::control {

class LiveEntries {
 public:
  /// Scene files may come from `folders`, and from that of the scenario's file.
  LiveEntries(camera::Camera& camera, std::vector<std::filesystem::path> folders);

  /// `text` is YAML or JSON. Throws ScenarioError, InputError or a Refusal, and then changes
  /// nothing. Any thread may call it.
  void post(const std::string& text);

  /// The scenario that replays the camera's run so far.
  [[nodiscard]] scenario::Scenario replay() const;

 private:
  camera::Camera& camera_;
  std::vector<std::filesystem::path> folders_;
  std::mutex mutex_;
  std::size_t count_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace ovcam::control
