#include "runner/vm/exercise/video_device.hpp"

#include <cerrno>
#include <cstring>
#include <system_error>

#include <fcntl.h>
#include <linux/videodev2.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

namespace ovcam::vm {
namespace {

constexpr v4l2_buf_type capture = V4L2_BUF_TYPE_VIDEO_CAPTURE;

void check_call(bool succeeded, const char* call) {
  if (!succeeded) {
    throw std::system_error(errno, std::generic_category(), call);
  }
}

}  // namespace

VideoDevice::VideoDevice(const std::filesystem::path& path, HostLink& host) : host_(host) {
  host_.note_call("open");
  device_ = FileDescriptor(::open(path.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC));
  check_call(static_cast<bool>(device_), "open");
}

VideoDevice::~VideoDevice() {
  host_.note_call("close");
  for (const ByteSpan buffer : buffers_) {
    ::munmap(buffer.data(), buffer.size());
  }
}

std::vector<std::uint32_t> VideoDevice::formats() const {
  std::vector<std::uint32_t> codes;
  for (v4l2_fmtdesc format{.type = capture}; ::ioctl(device_.get(), VIDIOC_ENUM_FMT, &format) == 0;
       ++format.index) {
    codes.push_back(format.pixelformat);
  }
  return codes;
}

void VideoDevice::start(Size size, std::optional<std::uint32_t> pixel_format, unsigned buffers) {
  const int device = device_.get();
  v4l2_format format{.type = capture};
  check_call(::ioctl(device, VIDIOC_G_FMT, &format) == 0, "G_FMT");
  v4l2_pix_format& picture = format.fmt.pix;
  picture.pixelformat = pixel_format.value_or(picture.pixelformat);
  picture.width = size.width;
  picture.height = size.height;
  host_.note_call("S_FMT");
  check_call(::ioctl(device, VIDIOC_S_FMT, &format) == 0, "S_FMT");
  format_ = picture.pixelformat;
  size_ = {static_cast<int>(picture.width), static_cast<int>(picture.height)};
  stride_ = static_cast<int>(picture.bytesperline);
  limited_range_ = picture.quantization == V4L2_QUANTIZATION_DEFAULT
                       ? picture.colorspace != V4L2_COLORSPACE_JPEG
                       : picture.quantization == V4L2_QUANTIZATION_LIM_RANGE;

  v4l2_requestbuffers request{.count = buffers, .type = capture, .memory = V4L2_MEMORY_MMAP};
  check_call(::ioctl(device, VIDIOC_REQBUFS, &request) == 0, "REQBUFS");
  for (unsigned index = 0; index < request.count; ++index) {
    v4l2_buffer buffer{.index = index, .type = capture, .memory = V4L2_MEMORY_MMAP};
    check_call(::ioctl(device, VIDIOC_QUERYBUF, &buffer) == 0, "QUERYBUF");
    void* memory = ::mmap(nullptr, buffer.length, PROT_READ, MAP_SHARED, device, buffer.m.offset);
    check_call(memory != MAP_FAILED, "mmap");
    buffers_.emplace_back(static_cast<std::uint8_t*>(memory), buffer.length);
    check_call(::ioctl(device, VIDIOC_QBUF, &buffer) == 0, "QBUF");
  }
  host_.note_call("STREAMON");
  check_call(::ioctl(device, VIDIOC_STREAMON, &capture) == 0, "STREAMON");
  host_.note_call("DQBUF");
}

std::optional<double> VideoDevice::rate() const {
  v4l2_streamparm stream{.type = capture};
  const v4l2_fract& period = stream.parm.capture.timeperframe;
  if (::ioctl(device_.get(), VIDIOC_G_PARM, &stream) != 0 || period.numerator == 0 ||
      period.denominator == 0) {
    return std::nullopt;
  }
  return 1.0 * period.denominator / period.numerator;
}

bool VideoDevice::has_frame() const {
  pollfd watched{device_.get(), POLLIN, 0};
  return ::poll(&watched, 1, 0) > 0;
}

std::optional<VideoFrame> VideoDevice::next_frame() {
  if (!has_frame() && !host_.wait_for_frame(device_)) {
    return std::nullopt;
  }
  v4l2_buffer buffer{.type = capture, .memory = V4L2_MEMORY_MMAP};
  check_call(::ioctl(device_.get(), VIDIOC_DQBUF, &buffer) == 0, "DQBUF");
  const ByteSpan memory = buffers_.at(buffer.index);
  const ByteView data = memory.first(std::min<std::size_t>(buffer.bytesused, memory.size()));
  VideoFrame frame{format_,
                   size_,
                   stride_,
                   Bytes(data.begin(), data.end()),
                   (buffer.flags & V4L2_BUF_FLAG_ERROR) != 0,
                   limited_range_};
  check_call(::ioctl(device_.get(), VIDIOC_QBUF, &buffer) == 0, "QBUF");
  return frame;
}

void VideoDevice::nudge_contrast() {
  v4l2_control control{.id = V4L2_CID_CONTRAST};
  host_.note_call("G_CTRL");
  if (::ioctl(device_.get(), VIDIOC_G_CTRL, &control) == 0) {
    set_control(control.id, control.value ^ 1);
  } else {
    check_call(errno == EINVAL || errno == ENOTTY, "G_CTRL");
  }
}

void VideoDevice::stop() {
  host_.note_call("STREAMOFF");
  check_call(::ioctl(device_.get(), VIDIOC_STREAMOFF, &capture) == 0, "STREAMOFF");
}

std::vector<OfferedControl> VideoDevice::controls() const {
  std::vector<OfferedControl> offered;
  v4l2_queryctrl query{.id = V4L2_CTRL_FLAG_NEXT_CTRL};
  for (; ::ioctl(device_.get(), VIDIOC_QUERYCTRL, &query) == 0;
       query.id |= V4L2_CTRL_FLAG_NEXT_CTRL) {
    const bool is_number = query.type == V4L2_CTRL_TYPE_INTEGER ||
                           query.type == V4L2_CTRL_TYPE_BOOLEAN ||
                           query.type == V4L2_CTRL_TYPE_MENU;
    constexpr unsigned fixed = V4L2_CTRL_FLAG_DISABLED | V4L2_CTRL_FLAG_READ_ONLY;
    if (is_number && (query.flags & fixed) == 0 && query.minimum < query.maximum) {
      const auto* name = reinterpret_cast<const char*>(query.name);
      offered.push_back({query.id, std::string(name, ::strnlen(name, sizeof query.name)),
                         query.minimum, query.maximum, query.default_value});
    }
  }
  return offered;
}

bool VideoDevice::has_menu_item(std::uint32_t id, std::uint32_t item) const {
  v4l2_querymenu query{.id = id, .index = item};
  return ::ioctl(device_.get(), VIDIOC_QUERYMENU, &query) == 0;
}

void VideoDevice::set_control(std::uint32_t id, std::int32_t value) {
  v4l2_control control{.id = id, .value = value};
  host_.note_call("S_CTRL");
  check_call(::ioctl(device_.get(), VIDIOC_S_CTRL, &control) == 0, "S_CTRL");
  host_.note_call("DQBUF");
}

}  // namespace ovcam::vm
