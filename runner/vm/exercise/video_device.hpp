// A V4L2 capture device, used as an application would. A failed call throws std::system_error.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "picture/picture.hpp"
#include "runner/vm/exercise/host_link.hpp"
#include "runner/vm/exercise/video_frame.hpp"
#include "support/bytes.hpp"
#include "support/file_descriptor.hpp"

namespace ovcam::vm {

/// A control that an application can set to a number.
struct OfferedControl {
  std::uint32_t id = 0;
  std::string name;
  std::int32_t lowest = 0;
  std::int32_t highest = 0;
  /// Its default.
  std::int32_t standard = 0;
};

class VideoDevice {
 public:
  /// Many, so that no frame is lost while a busy machine keeps us waiting.
  static constexpr unsigned buffer_count = 32;

  /// `host` hears of its calls, and must outlive it.
  VideoDevice(const std::filesystem::path& path, HostLink& host);
  /// It does not stop the stream.
  ~VideoDevice();
  VideoDevice(const VideoDevice&) = delete;
  VideoDevice& operator=(const VideoDevice&) = delete;

  /// The four-character codes of those that it offers, in the driver's order.
  [[nodiscard]] std::vector<std::uint32_t> formats() const;
  /// At the nearest size that the driver offers. Without a format, in the one that it is set to.
  void start(Size size, std::optional<std::uint32_t> pixel_format, unsigned buffers);
  /// Frames a second, if the driver tells.
  [[nodiscard]] std::optional<double> rate() const;
  [[nodiscard]] bool has_frame() const;
  /// Nothing if the stream has stopped.
  [[nodiscard]] std::optional<VideoFrame> next_frame();
  /// Changes the contrast by one step, if there is such a control.
  void nudge_contrast();
  void stop();
  [[nodiscard]] int descriptor() const { return device_.get(); }

  [[nodiscard]] std::vector<OfferedControl> controls() const;
  [[nodiscard]] bool has_menu_item(std::uint32_t id, std::uint32_t item) const;
  void set_control(std::uint32_t id, std::int32_t value);

 private:
  HostLink& host_;
  FileDescriptor device_;
  std::uint32_t format_ = 0;
  Size size_;
  int stride_ = 0;
  bool limited_range_ = false;
  std::vector<ByteSpan> buffers_;
};

}  // namespace ovcam::vm
