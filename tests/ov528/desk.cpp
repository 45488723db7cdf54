#include "tests/ov528/desk.hpp"

#include <stdexcept>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/any_frame.hpp"
#include "scenario/reader/reader.hpp"

namespace ovcam::ov528_test {

using emulator::EventKind;

Bytes from_hex(std::string_view text) {
  Bytes bytes;
  for (std::size_t at = 0; at < text.size(); at += 3) {
    bytes.push_back(std::stoi(std::string(text.substr(at, 2)), nullptr, 16));
  }
  return bytes;
}

std::string to_hex(ByteView bytes) {
  return fmt::format("{:02x}", fmt::join(bytes, " "));
}

Desk::Desk(std::string_view keys, std::string_view more, serial::Wiring wiring)
    : camera(std::make_unique<camera::Camera>(
          std::make_shared<scenario::Scenario>(scenario::read_scenario_text(
              fmt::format("camera: {{bridge: ov528, {}}}\n{}", keys, more), {})),
          0)) {
  device().connect(wiring);
  camera->listen({EventKind::mistake, EventKind::notice}, [this](const emulator::Event& event) {
    reports.emplace_back(event.get<std::string_view>("rule"));
  });
  camera->keep_frames();
}

void Desk::write(ByteView bytes) {
  now += std::chrono::nanoseconds(1);
  while (!bytes.empty()) {
    bytes = bytes.subspan(device().receive(bytes, {now, baud}));
  }
}

Bytes Desk::read() const {
  Bytes bytes;
  device().transmit(now, [&bytes](ByteView piece) {
    bytes.insert(bytes.end(), piece.begin(), piece.end());
    return piece.size();
  });
  device().rest(now);
  return bytes;
}

std::string Desk::say(std::string_view hex) {
  write(from_hex(hex));
  std::string reply = to_hex(read());
  return reply.starts_with("aa") ? reply.replace(9, 2, "cc") : reply;
}

void Desk::wait(serial::Duration time) {
  device().rest(now += time);
}

Desk& Desk::handshake() {
  if (say(sync_command) != "aa 0e 0d cc 00 00 aa 0d 00 00 00 00" || !say(closing_ack).empty()) {
    throw std::runtime_error("the handshake failed");
  }
  return *this;
}

std::size_t Desk::announce(int type) {
  const std::string reply = say(fmt::format("aa 04 {:02x} 00 00 00", type));
  if (!reply.starts_with(fmt::format("aa 0e 04 cc 00 00 aa 0a {:02x}", type))) {
    throw std::runtime_error("Get Picture got " + reply.substr(0, 35));
  }
  const Bytes length = from_hex(reply.substr(27, 8));
  return length[2] << 16 | length[1] << 8 | length[0];
}

Bytes Desk::package(int number) {
  write(from_hex(fmt::format("aa 0e 00 00 {:02x} {:02x}", number & 0xff, number >> 8)));
  return read();
}

Picture Desk::fetch(int type) {
  const std::int64_t before = camera->status().tally.frames_sent;
  announce(type);
  for (int number = 0; camera->status().tally.frames_sent == before; ++number) {
    if (package(number).size() <= 6) {
      throw std::runtime_error("a package did not come");
    }
  }
  say("aa 0e 00 00 f0 f0");
  return host::decode_any(camera->last_frame().value()).value();
}

int Desk::bridge_register(std::uint8_t address) const {
  int value = 0;
  camera->inspect(
      [&](auto&, emulator::Bridge& bridge) { value = bridge.registers().peek(address); });
  return value;
}

int Desk::sensor_register(std::uint8_t address) const {
  int value = 0;
  camera->inspect(
      [&](emulator::Board& board, auto&) { value = board.sensor.registers().peek(address); });
  return value;
}

}  // namespace ovcam::ov528_test
