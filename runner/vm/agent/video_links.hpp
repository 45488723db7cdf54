// Does for video nodes what udev does on a whole system: it keeps their links, and tells
// applications when one comes or goes.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <thread>
#include <vector>

#include "runner/vm/agent/video_node.hpp"
#include "support/file_descriptor.hpp"
#include "support/process.hpp"

namespace ovcam::vm::agent {

/// The links are right from its construction on, and go with it.
class VideoLinks {
 public:
  struct Camera {
    std::string busid;
    /// What the kernel calls it just now. Another thread calls this.
    std::function<std::string()> device_name;
  };

  explicit VideoLinks(std::vector<Camera> cameras);
  ~VideoLinks();
  VideoLinks(const VideoLinks&) = delete;
  VideoLinks& operator=(const VideoLinks&) = delete;

  /// Each camera's capture node at the start, or else the one that it is likeliest to get.
  [[nodiscard]] const std::vector<std::string>& expected_nodes() const { return expected_nodes_; }

 private:
  void follow_events();
  void take_event(std::string_view event);
  /// The name of each camera's, or "".
  [[nodiscard]] std::vector<std::string> capture_nodes() const;
  void update_links();
  void find_expected_nodes();

  std::vector<Camera> cameras_;
  std::vector<std::string> expected_nodes_;
  FileDescriptor events_;
  /// By their names, such as "video0".
  std::map<std::string, VideoNode> nodes_;
  /// The name of the node that each link leads to.
  std::map<std::filesystem::path, std::string> links_;
  /// The thread ends when this is closed.
  Pipe running_;
  std::thread thread_;
};

}  // namespace ovcam::vm::agent
