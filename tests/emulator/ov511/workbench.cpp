#include "tests/emulator/ov511/workbench.hpp"

#include <algorithm>
#include <sstream>
#include <stdexcept>

#include <fmt/format.h>

#include "host/decoder.hpp"
#include "support/random.hpp"

namespace ovcam::emulator::ov511::test {
namespace {

class WorkbenchScene final : public scenes::Scene {
 public:
  explicit WorkbenchScene(Workbench& bench) : bench_(bench) {}

  const Picture& render(scenes::Time time) override {
    if (bench_.animate) {
      bench_.animate(bench_.scene, time);
    }
    return bench_.scene;
  }

 private:
  Workbench& bench_;
};

std::vector<RegisterAccess> parse_settings(std::string_view text) {
  std::vector<RegisterAccess> settings;
  std::istringstream words{std::string(text)};
  for (std::string word; words >> word;) {
    settings.push_back({static_cast<std::uint8_t>(std::stoi(word.substr(0, 2), nullptr, 16)),
                        static_cast<std::uint8_t>(std::stoi(word.substr(3), nullptr, 16))});
  }
  return settings;
}

}  // namespace

Picture speckled_picture(std::uint64_t seed) {
  static const Bytes noise = [] {
    Bytes bytes(1 << 19);
    Random random(0);
    for (std::uint8_t& byte : bytes) {
      byte = 64 + random.below(128);
    }
    return bytes;
  }();
  Random random(seed);
  Picture picture(vga, Chroma::yuv422);
  for (Plane* plane : {&picture.y, &picture.u, &picture.v}) {
    std::copy_n(noise.begin() + random.below(1 << 17), plane->samples().size(), plane->row(0));
  }
  return picture;
}

Picture flat_picture(std::uint8_t y, std::uint8_t u, std::uint8_t v) {
  Picture picture(vga, Chroma::yuv422);
  picture.y.fill(y);
  picture.u.fill(u);
  picture.v.fill(v);
  return picture;
}

Picture ReceivedFrame::decoded() const {
  Picture picture;
  if (const host::Damage damage = host::decode_frame(bytes, picture);
      damage != host::Damage::none) {
    throw std::runtime_error(std::string(describe(damage)));
  }
  return picture;
}

Workbench::Workbench(Picture first_scene, const Model& model)
    : scene(std::move(first_scene)),
      board("1-1", *sensor::find_model("ov7610"), {}),
      chip(board, model, generic_custom_id) {
  board.view.scene = std::make_unique<WorkbenchScene>(*this);
  board.events.listen({EventKind::mistake, EventKind::notice}, [this](const Event& event) {
    (event.kind == EventKind::mistake ? mistakes : notices)
        .emplace_back(event.get<std::string_view>("rule"));
    last_message = event.get<std::string_view>("message");
  });
  chip.attach({});
  control({0x00, 9, 1});
}

usb::ControlResult Workbench::control(const usb::Setup& setup, Bytes data) {
  return chip.control(setup, data);
}

std::optional<Bytes> Workbench::request(const usb::Setup& setup) {
  Bytes data(setup.length);
  const usb::ControlResult result = chip.control(setup, data);
  data.resize(result.length);
  return result.status == usb::Status::ok ? std::optional(data) : std::nullopt;
}

void Workbench::set_alternate(int alternate) {
  control({0x01, 11, static_cast<std::uint16_t>(alternate)});
}

void Workbench::write(std::string_view settings) {
  for (const auto [address, value] : parse_settings(settings)) {
    control({0x40, 2, 0, address, 1}, {value});
  }
}

std::uint8_t Workbench::read(std::uint8_t address) {
  return request({0xc0, 3, 0, address, 1}).value().at(0);
}

void Workbench::write_sensor(std::string_view settings) {
  for (const auto [address, value] : parse_settings(settings)) {
    write(fmt::format("42={:02x} 45={:02x} 40=01", address, value));
    read(0x40);
  }
}

std::uint8_t Workbench::read_sensor(std::uint8_t address) {
  write(fmt::format("43={:02x} 40=03 40=05", address));
  return read(0x45);
}

void Workbench::start_up() {
  write("50=7f 53=01 50=3d 31=0b 41=42 44=43");
  const OmniCeTables& shifts = host::linux_shifts();
  for (int i = 0; i < 64; ++i) {
    const auto& table = i < 32 ? shifts.luma : shifts.chroma;
    write(fmt::format("{:02x}={:x}{:x}", 0x80 + i, table.at(i % 32 * 2 + 1), table.at(i % 32 * 2)));
  }
  for (const auto [address, value] : board.sensor.model().calibration) {
    write_sensor(fmt::format("{:02x}={:02x}", address, value));
  }
  write_sensor("11=01 17=38 18=da 19=05 1a=f5");
  notices.clear();
}

void Workbench::start_stream(Size size, std::string_view settings) {
  if (chip.registers().peek(0x53) == 0) {
    start_up();
  }
  set_alternate(7);
  write(fmt::format("50=3d 30=1e 12={:02x} 13={:02x} 14=00 15=00 16=01 18=02 78=06 79=00 {} 50=00",
                    size.width / 8 - 1, size.height / 8 - 1, settings));
  receiving_.reset();
}

Bytes Workbench::packet() {
  std::array<std::uint8_t, usb::largest_packet(usb::Speed::full)> buffer;
  const usb::PacketResult result = chip.packet(descriptors::video_endpoint, buffer);
  last_status = result.status;
  return {buffer.begin(), buffer.begin() + result.length};
}

void Workbench::run(int milliseconds) {
  frames_within(milliseconds);
}

std::optional<ReceivedFrame> Workbench::receive_packet() {
  const auto now = std::chrono::duration_cast<std::chrono::milliseconds>(board.clock.now());
  const Bytes data = packet();
  const bool is_marker = data.size() > 8 && std::count(data.begin(), data.begin() + 8, 0) == 8 &&
                         (data[8] & 0x08) != 0;
  const bool is_eof = is_marker && (data[8] & 0x80) != 0;
  if (is_marker && !is_eof) {
    receiving_ = {.sof_time = static_cast<int>(now.count())};
  }
  if (!receiving_) {
    return std::nullopt;
  }
  receiving_->packets.push_back(data);
  const std::size_t kept = is_eof ? 11 : data.size() / 32 * 32;
  receiving_->bytes.insert(receiving_->bytes.end(), data.data(), data.data() + kept);
  return is_eof ? std::exchange(receiving_, std::nullopt) : std::nullopt;
}

std::vector<ReceivedFrame> Workbench::frames_within(int milliseconds) {
  std::vector<ReceivedFrame> frames;
  for (int i = 0; i < milliseconds; ++i) {
    if (auto frame = receive_packet()) {
      frames.push_back(std::move(*frame));
    }
  }
  return frames;
}

ReceivedFrame Workbench::next_frame() {
  for (int i = 0; i < 5000; ++i) {
    if (auto frame = receive_packet()) {
      return std::move(*frame);
    }
  }
  throw std::runtime_error("no frame came; last report: " + last_message);
}

}  // namespace ovcam::emulator::ov511::test
