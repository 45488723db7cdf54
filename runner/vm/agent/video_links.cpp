#include "runner/vm/agent/video_links.hpp"

#include <array>

#include <fmt/format.h>
#include <linux/netlink.h>
#include <poll.h>
#include <sys/socket.h>

#include "runner/vm/agent/kernel_events.hpp"
#include "runner/vm/agent/system.hpp"
#include "runner/vm/link/camera_links.hpp"
#include "runner/vm/reports/fields.hpp"

namespace ovcam::vm::agent {

VideoLinks::VideoLinks(std::vector<Camera> cameras)
    : cameras_(std::move(cameras)), events_(open_device_events()) {
  for (const std::filesystem::path& folder : entries_of(video_class, "video")) {
    nodes_[folder.filename()] = describe_video_node(folder.filename());
  }
  update_links();
  find_expected_nodes();
  thread_ = std::thread(&VideoLinks::follow_events, this);
}

VideoLinks::~VideoLinks() {
  running_.write_end = {};
  thread_.join();
  std::error_code ignored;
  std::filesystem::remove_all("/dev/v4l", ignored);
}

void VideoLinks::follow_events() {
  std::array<pollfd, 2> watched = {
      {{events_.get(), POLLIN, 0}, {running_.read_end.get(), POLLIN, 0}}};
  std::array<char, 4096> event;
  while (watched[1].revents == 0) {
    ::poll(watched.data(), watched.size(), -1);
    for (ssize_t size = 0; (size = ::recv(events_.get(), event.data(), event.size(), 0)) > 0;) {
      take_event({event.data(), static_cast<std::size_t>(size)});
    }
  }
}

/// "add@/devices/.../video4linux/video0", a zero byte, and then the device's variables.
void VideoLinks::take_event(std::string_view event) {
  const std::string_view title = event.substr(0, event.find('\0'));
  const std::string name(text_after(title, "/video4linux/"));
  if (!name.starts_with("video")) {
    return;
  }
  if (title.starts_with("remove@")) {
    nodes_.erase(name);
  } else {
    nodes_[name] = describe_video_node(name);
  }
  update_links();
  // Programs that use libudev listen to this group, and take the kernel's own form there too.
  const sockaddr_nl from_udev{.nl_family = AF_NETLINK, .nl_groups = 2};
  ::sendto(events_.get(), event.data(), event.size(), 0,
           reinterpret_cast<const sockaddr*>(&from_udev), sizeof from_udev);
}

std::vector<std::string> VideoLinks::capture_nodes() const {
  std::multimap<std::string, std::string> by_device;
  for (const auto& [name, node] : nodes_) {
    if (node.captures) {
      by_device.emplace(node.usb_device, name);
    }
  }
  std::vector<std::string> names;
  for (const Camera& camera : cameras_) {
    // A driver need not tell whose its nodes are. The cameras then take them in turn.
    const std::string device = camera.device_name();
    const std::string owner = by_device.contains(device) ? device : "";
    names.push_back(
        by_device.contains(owner) ? by_device.extract(by_device.lower_bound(owner)).mapped() : "");
  }
  return names;
}

void VideoLinks::update_links() {
  std::map<std::filesystem::path, std::string> wanted;
  for (const auto& [name, node] : nodes_) {
    for (const std::filesystem::path& link : node.links) {
      wanted.emplace(link, name);  // cameras with no serial number share one by ID
    }
  }
  const std::vector<std::string> captures = capture_nodes();
  for (std::size_t at = 0; at < captures.size(); ++at) {
    if (!captures[at].empty()) {
      wanted.emplace(std::filesystem::path(camera_links) / cameras_[at].busid, captures[at]);
    }
  }

  std::error_code ignored;  // the command is free to spoil these folders
  for (const auto& [link, name] : links_) {
    if (!wanted.contains(link) || wanted.at(link) != name) {
      std::filesystem::remove(link, ignored);
    }
  }
  for (const auto& [link, name] : wanted) {
    if (!links_.contains(link) || links_.at(link) != name) {
      const std::filesystem::path node = std::filesystem::path("/dev") / name;
      std::filesystem::create_directories(link.parent_path(), ignored);
      std::filesystem::create_symlink(node.lexically_relative(link.parent_path()), link, ignored);
    }
  }
  links_ = std::move(wanted);
}

void VideoLinks::find_expected_nodes() {
  int free_number = 0;
  for (std::string name : capture_nodes()) {
    // A camera that has no node yet is likeliest to get the first that is free.
    while (name.empty()) {
      name = fmt::format("video{}", free_number++);
      name = nodes_.contains(name) ? "" : name;
    }
    expected_nodes_.push_back("/dev/" + name);
  }
}

}  // namespace ovcam::vm::agent
