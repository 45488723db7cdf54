#include "host/serial/camera.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/error.hpp"
#include "host/serial/line.hpp"
#include "host/serial/pictures.hpp"
#include "protocol/serial/device.hpp"
#include "support/error.hpp"

namespace ovcam::host {
namespace {

using namespace std::chrono_literals;
using serial::Encoding;

namespace id {
constexpr std::uint8_t initial = 0x01;
constexpr std::uint8_t get_picture = 0x04;
constexpr std::uint8_t set_package_size = 0x06;
constexpr std::uint8_t reset = 0x08;
constexpr std::uint8_t data = 0x0a;
constexpr std::uint8_t sync = 0x0d;
constexpr std::uint8_t ack = 0x0e;
constexpr std::uint8_t nak = 0x0f;
}  // namespace id

constexpr std::uint8_t frame_header = 0xaa;
constexpr std::size_t command_length = 6;
constexpr std::uint8_t header_error = 0xf0;
constexpr std::size_t package_size = 512;
constexpr std::size_t package_data = package_size - 6;
constexpr std::chrono::milliseconds reply_patience = 1s;

struct SerialMode {
  Size size;
  std::uint8_t code;
  bool compressed;
};

/// The usual of each kind first. Code 3 is 160x120 in one dialect, and 160x128 in the others.
constexpr auto serial_modes = std::to_array<SerialMode>({
    {{640, 480}, 0x07, true},
    {{320, 240}, 0x05, true},
    {{160, 128}, 0x03, true},
    {{160, 120}, 0x03, true},
    {{80, 64}, 0x01, true},
    {{160, 120}, 0x03, false},
    {{640, 480}, 0x07, false},
    {{320, 240}, 0x05, false},
    {{128, 128}, 0x09, false},
    {{128, 96}, 0x0b, false},
    {{80, 60}, 0x01, false},
});

/// Something that a new handshake may cure.
struct RecoverableError {
  std::string reason;
  /// Of the NAK, if it was one.
  std::uint8_t code = 0;
};

std::vector<SerialMode> modes_for(const StreamRequest& request) {
  std::vector<SerialMode> modes;
  std::vector<std::string> sizes;
  for (const SerialMode& mode : serial_modes) {
    if (mode.compressed == request.compressed) {
      sizes.push_back(fmt::format("{}x{}", mode.size.width, mode.size.height));
      if (request.size.value_or(mode.size) == mode.size) {
        modes.push_back(mode);
      }
    }
  }
  if (modes.empty()) {
    throw InputError(fmt::format("no serial camera has {} pictures of {}x{}; give one of {}",
                                 request.compressed ? "JPEG" : "raw", request.size->width,
                                 request.size->height, fmt::join(sizes, ", ")));
  }
  return modes;
}

class SerialCamera final : public FrameSource {
 public:
  SerialCamera(const std::string& port, const StreamRequest& request)
      : request_(request), modes_(modes_for(request)), line_(port, serial::usual_baud) {
    while (!attempt([this] { start(); })) {
    }
    losses_ = {};
  }

  [[nodiscard]] std::string description() const override {
    return fmt::format("the serial camera on {}, {}x{}, {}", line_.name(), mode().size.width,
                       mode().size.height, traits_of(encoding()).name);
  }
  /// What the line allows at the size of the last picture.
  [[nodiscard]] FrameRate rate() const override {
    constexpr int bits_per_byte = 10;
    return {serial::usual_baud / bits_per_byte, std::max(last_length_, 1)};
  }
  [[nodiscard]] Losses losses() const override { return losses_; }

  bool poll(Picture& picture) override {
    return attempt([&] {
      if (!started_) {
        start();
      }
      picture = take_picture();
    });
  }

 private:
  [[nodiscard]] const SerialMode& mode() const { return modes_.front(); }
  [[nodiscard]] Encoding encoding() const {
    return request_.compressed ? Encoding::jpeg : Encoding::rgb565;
  }

  template <class Step>
  bool attempt(const Step& step) {
    constexpr int most_in_a_row = 4;
    try {
      step();
      troubles_in_a_row_ = 0;
      return true;
    } catch (const RecoverableError& error) {
      if (++troubles_in_a_row_ == most_in_a_row) {
        throw CameraError(fmt::format("the camera failed {} times in a row, the last because {}",
                                      most_in_a_row, error.reason));
      }
      losses_ = {losses_.count + 1, error.reason};
      started_ = false;
      if (error.code == header_error) {
        send(id::reset, 0x01, 0, 0, 0xff);
        std::ignore = line_.receive(command_length, reply_patience);
      }
      return false;
    }
  }

  void start() {
    synchronize();
    while (!try_mode()) {
      if (modes_.size() == 1) {
        throw lacks_size();
      }
      modes_.erase(modes_.begin());
    }
    command(id::set_package_size, 0x08, package_size & 0xff, package_size >> 8);
    started_ = true;
  }

  [[nodiscard]] InputError lacks_size() const {
    return InputError(fmt::format("this camera has no {} pictures of {}x{}; try another --size",
                                  request_.compressed ? "JPEG" : "raw", mode().size.width,
                                  mode().size.height));
  }

  void synchronize() {
    constexpr int most_tries = 64;  // a module may miss 60
    line_.discard();
    for (int tries = 1; tries <= most_tries; ++tries) {
      send(id::sync);
      // The last wait is for a machine that is overloaded.
      const auto patience = tries < most_tries ? std::chrono::milliseconds(4 + tries) : 2s;
      if (skip_to_sync(patience)) {
        send(id::ack, id::sync);
        return;
      }
    }
    throw CameraError(fmt::format("no camera answers on {}: {} SYNC commands got no reply",
                                  line_.name(), most_tries));
  }

  /// Reads past whatever is left of earlier replies.
  bool skip_to_sync(std::chrono::milliseconds patience) {
    constexpr std::array<std::uint8_t, command_length> own_sync = {frame_header, id::sync};
    constexpr int most_skipped = 1 << 20;
    std::array<std::uint8_t, command_length> last{};
    for (int skipped = 0; last != own_sync; ++skipped) {
      const Bytes next = line_.receive(1, skipped == 0 ? patience : std::max(patience, 50ms));
      if (next.empty() || skipped == most_skipped) {
        return false;
      }
      std::shift_left(last.begin(), last.end(), 1);
      last.back() = next[0];
      if (last[0] == frame_header && last[1] == id::nak && last[4] == header_error) {
        throw RecoverableError{"SYNC got NAK f0", header_error};
      }
    }
    return true;
  }

  bool try_mode() {
    constexpr std::array<std::uint8_t, 2> size_errors = {0x02, 0x0a};
    try {
      command(id::initial, 0, static_cast<std::uint8_t>(encoding()), mode().code, mode().code);
    } catch (const RecoverableError& error) {
      if (std::ranges::count(size_errors, error.code) == 0) {
        throw;
      }
      return false;
    }
    return true;
  }

  Picture take_picture() {
    command(id::get_picture, request_.compressed ? 0x05 : 0x02);
    const Bytes data = expect(id::data, "Data");
    const std::size_t length = data[5] << 16 | data[4] << 8 | data[3];
    const Bytes bytes = request_.compressed ? read_packages(length) : read_raw(length);
    last_length_ = static_cast<int>(length);
    Picture picture;
    try {
      picture = decode_picture({encoding(), mode().size.width, mode().size.height, bytes});
    } catch (const CameraError& error) {
      throw RecoverableError{error.what()};
    }
    if (request_.size && picture.size() != mode().size) {
      throw lacks_size();
    }
    return picture;
  }

  Bytes read_raw(std::size_t length) {
    Bytes bytes = line_.receive(length, reply_patience);
    send(id::ack, id::data);
    return bytes;
  }

  Bytes read_packages(std::size_t length) {
    Bytes bytes;
    for (std::size_t number = 0; bytes.size() < length; ++number) {
      const Bytes package = read_package(number, std::min(package_data, length - bytes.size()));
      bytes.insert(bytes.end(), package.begin() + 4, package.end() - 2);
    }
    send(id::ack, 0, 0, 0xf0, 0xf0);
    return bytes;
  }

  /// Dialects number their replies from 0 or from 1, so the ID is not checked.
  Bytes read_package(std::size_t number, std::size_t length) {
    constexpr int most_tries = 4;
    for (int tries = 0; tries < most_tries; ++tries) {
      send(id::ack, 0, 0, number, number >> 8);
      Bytes package = line_.receive(length + 6, reply_patience);
      if (package.size() < length + 6) {
        throw RecoverableError{
            fmt::format("package {} had {} of its {} bytes", number, package.size(), length + 6)};
      }
      if (std::accumulate(package.begin(), package.end() - 2, 0U) % 256 == package[length + 4]) {
        return package;
      }
    }
    throw RecoverableError{fmt::format("package {} kept a wrong verify code", number)};
  }

  void send(std::uint8_t what, std::uint8_t p1 = 0, std::uint8_t p2 = 0, std::uint8_t p3 = 0,
            std::uint8_t p4 = 0) {
    line_.send(std::array{frame_header, what, p1, p2, p3, p4});
  }

  void command(std::uint8_t what, std::uint8_t p1, std::uint8_t p2 = 0, std::uint8_t p3 = 0,
               std::uint8_t p4 = 0) {
    send(what, p1, p2, p3, p4);
    const std::string name = fmt::format("the ACK of command {:02x}", what);
    Bytes reply = expect(id::ack, name);
    // On a slow machine, more than one of the handshake's tries may have been answered.
    while (reply[2] == id::sync) {
      std::ignore = line_.receive(command_length, reply_patience);
      reply = expect(id::ack, name);
    }
    if (reply[2] != what) {
      throw RecoverableError{
          fmt::format("{:02x} came in place of {}", fmt::join(reply, " "), name)};
    }
  }

  Bytes expect(std::uint8_t what, std::string_view name) {
    Bytes reply = line_.receive(command_length, reply_patience);
    if (reply.size() < command_length) {
      throw RecoverableError{fmt::format("{} did not come", name)};
    }
    if (reply[0] == frame_header && reply[1] == id::nak) {
      throw RecoverableError{fmt::format("NAK {:02x} came in place of {}", reply[4], name),
                             reply[4]};
    }
    if (reply[0] != frame_header || reply[1] != what) {
      throw RecoverableError{
          fmt::format("{:02x} came in place of {}", fmt::join(reply, " "), name)};
    }
    return reply;
  }

  StreamRequest request_;
  /// Those that the camera has not refused.
  std::vector<SerialMode> modes_;
  SerialLine line_;
  bool started_ = false;
  int troubles_in_a_row_ = 0;
  int last_length_ = 0;
  Losses losses_;
};

}  // namespace

std::unique_ptr<FrameSource> open_serial_camera(const std::string& port,
                                                const StreamRequest& request) {
  return std::make_unique<SerialCamera>(port, request);
}

}  // namespace ovcam::host
