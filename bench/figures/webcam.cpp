#include "bench/figures/webcam.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <ctime>

#include <fmt/format.h>
#include <jpeglib.h>

#include "bench/figures/server.hpp"
#include "host/usbip_client.hpp"
#include "host/uvc/capabilities.hpp"
#include "scenes/sequence.hpp"

namespace ovcam::bench {
namespace {

constexpr int webcam_rate = 30;

/// A host that streams as Linux does, on the largest alternate, and only counts frames.
class WebcamHost {
 public:
  WebcamHost(const Address& server, uvc::Format format, Size size)
      : client_(host::Connection(server), "1-1") {
    const host::UvcCapabilities offered(client_.control({0x80, 6, 0x0200, 0, 4096}, {}).data);
    const auto mode = std::ranges::find_if(offered.modes, [&](const host::UvcMode& one) {
      return one.format == format && one.size == size;
    });
    client_.control({0x21, 1, 0x0200, 1, uvc::StreamParameters::length}, mode->parameters.encode());
    client_.control({0x01, 11, offered.alternates.back().alternate, 1}, {});
    for (int count = 0; count < 5; ++count) {
      submit();
    }
  }

  void receive(int frames) {
    for (const std::int64_t end = frames_ + frames; frames_ < end; submit()) {
      const host::Client::Completion transfer = client_.next_stream();
      ByteView rest = transfer.data;
      for (const usb::IsoPacket& packet : transfer.packets) {
        frames_ +=
            packet.actual_length > 1 && (rest[1] & uvc::PayloadHeader::end_of_frame) != 0 ? 1 : 0;
        rest = rest.subspan(packet.actual_length);
      }
    }
  }

 private:
  void submit() { client_.submit_stream(0x81, 32, 3072); }

  host::UsbipClient client_;
  std::int64_t frames_ = 0;
};

double thread_seconds() {
  timespec now{};
  ::clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

/// The processor time that libjpeg-turbo alone takes for the camera's next frames: from planes
/// that are ready, with the camera's settings, into memory that it has.
class BareEncoder {
 public:
  explicit BareEncoder(Size size)
      : scene_({640, 480}, 0), output_(std::size_t{2} * size.width * size.height) {
    scene_.resize(size);
    scene_.cut(std::make_shared<scenes::Spec>(scenes::Spec{.pattern = "dead-leaves"}), {});
    jpeg_.err = jpeg_std_error(&errors_);
    jpeg_create_compress(&jpeg_);
    jpeg_.in_color_space = JCS_YCbCr;
    jpeg_.input_components = 3;
    jpeg_set_defaults(&jpeg_);
    jpeg_set_quality(&jpeg_, 85, TRUE);
    jpeg_.image_width = size.width;
    jpeg_.image_height = size.height;
    jpeg_.raw_data_in = TRUE;
    jpeg_.comp_info[0].v_samp_factor = 1;
  }
  ~BareEncoder() { jpeg_destroy_compress(&jpeg_); }
  BareEncoder(const BareEncoder&) = delete;
  BareEncoder& operator=(const BareEncoder&) = delete;

  double seconds_for(int frames) {
    double seconds = 0;
    for (; frames > 0; --frames) {
      picture_ = scene_.render(scenes::Time(std::chrono::seconds(number_++)) / webcam_rate);
      seconds -= thread_seconds();
      encode();
      seconds += thread_seconds();
    }
    return seconds;
  }

 private:
  void encode() {
    std::uint8_t* memory = output_.data();
    unsigned long length = output_.size();
    jpeg_mem_dest(&jpeg_, &memory, &length);
    jpeg_start_compress(&jpeg_, TRUE);
    std::array<std::array<JSAMPROW, DCTSIZE>, 3> rows{};
    std::array<JSAMPARRAY, 3> band = {rows[0].data(), rows[1].data(), rows[2].data()};
    for (int top = 0; top < picture_.y.height(); top += DCTSIZE) {
      for (int row = 0; row < DCTSIZE; ++row) {
        rows[0].at(row) = picture_.y.row(top + row);
        rows[1].at(row) = picture_.u.row(top + row);
        rows[2].at(row) = picture_.v.row(top + row);
      }
      jpeg_write_raw_data(&jpeg_, band.data(), DCTSIZE);
    }
    jpeg_finish_compress(&jpeg_);
  }

  scenes::Sequence scene_;
  Picture picture_;
  Bytes output_;
  int number_ = 0;
  jpeg_compress_struct jpeg_{};
  jpeg_error_mgr errors_{};
};

void webcam_row(const std::string& program, uvc::Format format, Size size, int frames) {
  constexpr int turns = 5;
  const Server server(program, {"--bridge", "uvc", "--scene", "dead-leaves", "--clock", "fast"});
  WebcamHost host(server.address(), format, size);
  BareEncoder bare(size);
  host.receive(1);
  const double start = server.processor_seconds();
  double bare_seconds = 0;
  for (int turn = 0; turn < turns; ++turn) {
    host.receive(frames / turns);
    bare_seconds += format == uvc::Format::mjpeg ? bare.seconds_for(frames / turns) : 0;
  }
  const double used = server.processor_seconds() - start;
  fmt::print("| {} {}x{} | {:.2f} | {:.0f} | {} | {:.0f} |\n", traits_of(format).label, size.width,
             size.height, 1000 * used / frames, frames / used / webcam_rate,
             bare_seconds > 0 ? fmt::format("{:.2f}", used / bare_seconds) : "", server.peak_mib());
}

}  // namespace

void measure_webcam(const std::string& program) {
  fmt::print(
      "| Mode | ms a frame | Times real time per core | Against libjpeg-turbo alone | MiB |\n");
  webcam_row(program, uvc::Format::mjpeg, {1920, 1080}, 300);
  webcam_row(program, uvc::Format::mjpeg, {640, 480}, 900);
  webcam_row(program, uvc::Format::yuyv, {640, 480}, 1800);
}

}  // namespace ovcam::bench
