#include "runner/vm/exercise/video_device.hpp"

#include <cerrno>
#include <system_error>

#include <fcntl.h>
#include <linux/videodev2.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

namespace ovcam::vm {
namespace {

constexpr v4l2_buf_type capture = V4L2_BUF_TYPE_VIDEO_CAPTURE;
/// Many, so that no frame is lost while a busy machine keeps us waiting.
constexpr unsigned buffer_count = 32;

void check_call(bool succeeded, const char* call) {
  if (!succeeded) {
    throw std::system_error(errno, std::generic_category(), call);
  }
}

}  // namespace

VideoDevice::VideoDevice(const std::filesystem::path& path)
    : device_(::open(path.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC)) {
  check_call(static_cast<bool>(device_), "open");
}

VideoDevice::~VideoDevice() {
  for (const ByteSpan buffer : buffers_) {
    ::munmap(buffer.data(), buffer.size());
  }
}

void VideoDevice::start(Size size) {
  const int device = device_.get();
  v4l2_format format{.type = capture};
  check_call(::ioctl(device, VIDIOC_G_FMT, &format) == 0, "G_FMT");
  v4l2_pix_format& picture = format.fmt.pix;
  picture.width = size.width;
  picture.height = size.height;
  check_call(::ioctl(device, VIDIOC_S_FMT, &format) == 0, "S_FMT");
  format_ = picture.pixelformat;
  size_ = {static_cast<int>(picture.width), static_cast<int>(picture.height)};

  v4l2_requestbuffers request{.count = buffer_count, .type = capture, .memory = V4L2_MEMORY_MMAP};
  check_call(::ioctl(device, VIDIOC_REQBUFS, &request) == 0, "REQBUFS");
  for (unsigned index = 0; index < request.count; ++index) {
    v4l2_buffer buffer{.index = index, .type = capture, .memory = V4L2_MEMORY_MMAP};
    check_call(::ioctl(device, VIDIOC_QUERYBUF, &buffer) == 0, "QUERYBUF");
    void* memory = ::mmap(nullptr, buffer.length, PROT_READ, MAP_SHARED, device, buffer.m.offset);
    check_call(memory != MAP_FAILED, "mmap");
    buffers_.emplace_back(static_cast<std::uint8_t*>(memory), buffer.length);
    check_call(::ioctl(device, VIDIOC_QBUF, &buffer) == 0, "QBUF");
  }
  check_call(::ioctl(device, VIDIOC_STREAMON, &capture) == 0, "STREAMON");
}

std::optional<VideoFrame> VideoDevice::next_frame(std::chrono::milliseconds patience) {
  pollfd watched{device_.get(), POLLIN, 0};
  if (::poll(&watched, 1, static_cast<int>(patience.count())) <= 0) {
    return std::nullopt;
  }
  v4l2_buffer buffer{.type = capture, .memory = V4L2_MEMORY_MMAP};
  check_call(::ioctl(device_.get(), VIDIOC_DQBUF, &buffer) == 0, "DQBUF");
  const ByteSpan memory = buffers_.at(buffer.index);
  const ByteView data = memory.first(std::min<std::size_t>(buffer.bytesused, memory.size()));
  VideoFrame frame{format_, size_, Bytes(data.begin(), data.end()),
                   (buffer.flags & V4L2_BUF_FLAG_ERROR) != 0};
  check_call(::ioctl(device_.get(), VIDIOC_QBUF, &buffer) == 0, "QBUF");
  return frame;
}

void VideoDevice::nudge_contrast() {
  v4l2_control control{.id = V4L2_CID_CONTRAST};
  if (::ioctl(device_.get(), VIDIOC_G_CTRL, &control) == 0) {
    control.value ^= 1;
    check_call(::ioctl(device_.get(), VIDIOC_S_CTRL, &control) == 0, "S_CTRL");
  }
}

void VideoDevice::stop() {
  check_call(::ioctl(device_.get(), VIDIOC_STREAMOFF, &capture) == 0, "STREAMOFF");
}

}  // namespace ovcam::vm
