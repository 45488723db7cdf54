// A serial camera's host: commands, noise, pauses, faults and a reader that comes and goes.
// Whatever it has done, a SYNC must then be answered.
#include <array>

#include "camera/camera.hpp"
#include "emulator/ov528/firmware/dialects.hpp"
#include "fuzz/harness/target.hpp"
#include "host/any_frame.hpp"
#include "host/error.hpp"
#include "protocol/serial/transmitter.hpp"

namespace ovcam::fuzz {
namespace {

struct SerialHost {
  void write(ByteView bytes) {
    now += std::chrono::microseconds(1);
    while (!bytes.empty()) {
      const std::size_t taken = device.receive(bytes, {now, baud});
      require(taken > 0 && taken <= bytes.size(), "the camera takes what it is sent");
      bytes = bytes.subspan(taken);
    }
  }
  void command(std::uint8_t id, std::uint8_t p1 = 0, std::uint8_t p2 = 0, std::uint8_t p3 = 0,
               std::uint8_t p4 = 0) {
    write(std::array<std::uint8_t, 6>{0xaa, id, p1, p2, p3, p4});
  }
  Bytes read(std::size_t most) {
    Bytes bytes;
    const serial::Backlog backlog = device.transmit(now, [&](ByteView piece) {
      piece = piece.first(std::min(piece.size(), most - bytes.size()));
      bytes.insert(bytes.end(), piece.begin(), piece.end());
      return piece.size();
    });
    require(!backlog.pending || backlog.blocked || backlog.deadline != never,
            "output is never forgotten");
    return bytes;
  }
  void pause(serial::Duration time) {
    device.rest(now += time);
    if (!device.plugged_in()) {
      device.hang_up(now);
      return;
    }
    const serial::Backlog backlog = device.transmit(now, [](ByteView) { return 0; });
    require(backlog.deadline > now, "a quiet camera can sleep");
  }

  camera::Camera& camera;
  serial::Device& device = camera.serial();
  /// Ahead of the real clock, which the camera also reads.
  WallTime now = WallClock::now() + std::chrono::hours(24);
  std::optional<int> baud;
  bool has_stuck_register = false;
};

using SerialStep = void (*)(SerialHost&, Input&);

constexpr auto serial_steps = std::to_array<SerialStep>({
    [](SerialHost& host, Input& input) { host.write(input.bytes(input.byte() % 32)); },
    [](SerialHost& host, Input& input) {
      const std::array bytes = {input.byte(), input.byte(), input.byte(), input.byte(),
                                input.byte()};
      host.command(bytes[0], bytes[1], bytes[2], bytes[3], bytes[4]);
    },
    [](SerialHost& host, Input& /*input*/) { host.command(0x0d); },
    [](SerialHost& host, Input& input) {
      const std::uint8_t color = input.byte() % 9;
      const std::uint8_t size = input.byte() % 12;
      host.command(0x01, 0, color, size, size);
    },
    [](SerialHost& host, Input& input) { host.command(0x04, input.byte() % 6); },
    [](SerialHost& host, Input& input) {
      for (int number = input.byte(), left = input.byte() % 32; left >= 0; --left) {
        host.command(0x0e, 0, 0, number++);
      }
    },
    [](SerialHost& host, Input& input) { std::ignore = host.read(input.word() * 16); },
    [](SerialHost& host, Input& input) { host.pause(std::chrono::milliseconds(input.word())); },
    [](SerialHost& host, Input& input) { host.baud = 1 + input.word() * 64; },
    [](SerialHost& host, Input& /*input*/) { host.device.flush(host.now); },
    [](SerialHost& host, Input& /*input*/) { host.device.hang_up(host.now); },
    [](SerialHost& host, Input& input) {
      host.camera.apply({}, scenario::ButtonChange{.pressed = input.byte() % 2 == 1});
    },
    [](SerialHost& host, Input& input) {
      const faults::FaultType& fault = input.one_of(faults::fault_catalogue());
      if (fault.applies_to("ov528")) {
        host.camera.apply({}, faults::FaultSpec{.type = &fault, .count = input.byte() + 1});
      }
    },
    [](SerialHost& host, Input& input) {
      const auto chip =
          input.one_of(std::array{faults::RegisterOwner::bridge, faults::RegisterOwner::sensor});
      host.camera.apply(
          {}, faults::FaultSpec{.type = faults::find_fault("stuck-register"),
                                .arguments = {{"register", faults::RegisterRef{chip, input.byte()}},
                                              {"value", std::int64_t{input.byte()}}}});
      host.has_stuck_register = true;
    },
});

void fuzz_serial(ByteView bytes) {
  Input input(bytes);
  scenario::Scenario script;
  script.camera.bridge = "ov528";
  script.camera.dialect = input.one_of(emulator::ov528::dialect_names());
  script.camera.sensor = input.one_of(emulator::sensor::models()).name;
  script.scene.pattern = "solid";
  camera::Camera camera(std::make_shared<const scenario::Scenario>(std::move(script)), 0);
  camera.keep_frames();
  SerialHost host{camera};
  const std::uint8_t options = input.byte();
  host.device.connect({.bus = (options & 1) != 0 ? serial::Bus::four_wire : serial::Bus::rs232,
                       .paced = (options & 2) != 0});

  // Pictures take nearly all of the time.
  constexpr int most_pictures = 3;
  for (int left = 100; left > 0 && !input.empty(); --left) {
    input.one_of(serial_steps)(host, input);
    const emulator::BridgeStatus status = camera.status().bridge;
    require(status.fifo_used < 2 * serial::Transmitter::most_bytes, "the backlog is bounded");
    left = status.frames_sent < most_pictures ? left : 0;
  }

  try {
    std::ignore = host::decode_any(camera.last_frame().value_or(EncodedFrame{}));
  } catch (const host::CameraError&) {
    // A fault has damaged it.
  }

  camera.apply({}, scenario::Clear{});
  host.pause({});
  host.pause(std::chrono::milliseconds(100));
  host.baud = serial::usual_baud;
  host.command(0x0d);
  host.pause(std::chrono::minutes(1));
  const Bytes answer = host.read(1 << 20);
  const std::array<std::uint8_t, 6> own_sync = {0xaa, 0x0d};
  require(
      host.has_stuck_register || (answer.size() >= 12 && answer.size() <= 36 &&
                                  std::equal(own_sync.begin(), own_sync.end(), answer.end() - 6)),
      "the next SYNC is answered");
}

const Target serial_target("serial", fuzz_serial);

}  // namespace
}  // namespace ovcam::fuzz
