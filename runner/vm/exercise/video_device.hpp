// A V4L2 capture device, used as an application would. A failed call throws std::system_error.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <vector>

#include "picture/picture.hpp"
#include "support/bytes.hpp"
#include "support/file_descriptor.hpp"

namespace ovcam::vm {

struct VideoFrame {
  /// V4L2's four-character code.
  std::uint32_t format = 0;
  Size size;
  Bytes data;
  /// The driver marked it as damaged.
  bool flagged = false;
};

class VideoDevice {
 public:
  explicit VideoDevice(const std::filesystem::path& path);
  ~VideoDevice();
  VideoDevice(const VideoDevice&) = delete;
  VideoDevice& operator=(const VideoDevice&) = delete;

  /// In the driver's own pixel format, at the size nearest to `size` that it offers.
  void start(Size size);
  /// Nothing if none comes in time.
  [[nodiscard]] std::optional<VideoFrame> next_frame(std::chrono::milliseconds patience);
  /// Changes the contrast by one step, if there is such a control.
  void nudge_contrast();
  void stop();

 private:
  FileDescriptor device_;
  std::uint32_t format_ = 0;
  Size size_;
  std::vector<ByteSpan> buffers_;
};

}  // namespace ovcam::vm
