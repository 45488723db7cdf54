#include "host/register_io.hpp"

#include <fmt/format.h>

#include "support/log.hpp"
#include "support/text.hpp"

namespace ovcam::host {
namespace {

constexpr int control_tries = 4;
constexpr int cycle_tries = 8;
constexpr int idle_polls = 200;

constexpr std::uint8_t vendor_request = 0x40;
constexpr std::uint8_t write_register = 2;
constexpr std::uint8_t read_register = 3;

// Written to BridgeRegister::sccb_control.
constexpr std::uint8_t three_byte_write = 0x01;
constexpr std::uint8_t two_byte_write = 0x03;
constexpr std::uint8_t two_byte_read = 0x05;
constexpr std::uint8_t abort_cycle = 0x10;
// Read from it.
constexpr std::uint8_t bus_idle = 0x01;
constexpr std::uint8_t bus_no_acknowledge = 0x02;
constexpr std::uint8_t bus_timed_out = 0x04;

template <class Enum>
std::uint8_t byte_of(Enum value) {
  return static_cast<std::uint8_t>(value);
}

}  // namespace

std::string describe(usb::Status status) {
  const int number = static_cast<int>(status);
  switch (status) {
    case usb::Status::stall:
      return "the camera stalled";
    case usb::Status::timed_out:
      return "the camera did not answer";
    case usb::Status::babble:
      return "the camera sent too much";
    default:
      return fmt::format("status {} ({})", number,
                         number < 0 && number > INT16_MIN ? error_text(-number) : "unknown");
  }
}

ByteView RegisterIo::request(std::string_view purpose, const usb::Setup& setup, ByteView out_data,
                             std::size_t least) {
  std::string problem;
  for (int attempt = 0; attempt < control_tries; ++attempt) {
    const Client::Completion done = client_.control(setup, out_data);
    if (done.status == usb::Status::ok && done.data.size() >= least) {
      return done.data;
    }
    problem = fmt::format(
        "cannot {}: {}", purpose,
        done.status == usb::Status::ok ? "the camera sent too few bytes" : describe(done.status));
    log::debug("{}", problem);
  }
  throw CameraError(fmt::format("{}, {} times in a row", problem, control_tries));
}

void RegisterIo::write(BridgeRegister address, std::uint8_t value) {
  request(fmt::format("write the bridge's register {:#04x}", byte_of(address)),
          {vendor_request, write_register, 0, byte_of(address), 1}, {&value, 1});
}

std::uint8_t RegisterIo::read(BridgeRegister address) {
  return request(fmt::format("read the bridge's register {:#04x}", byte_of(address)),
                 {vendor_request | usb::direction_in, read_register, 0, byte_of(address), 1}, {},
                 1)[0];
}

void RegisterIo::select_sensor(std::uint8_t write_id) {
  write(BridgeRegister::sid, write_id);
  write(BridgeRegister::sra, write_id | 1);
}

void RegisterIo::write(SensorRegister address, std::uint8_t value) {
  write(BridgeRegister::swa, byte_of(address));
  write(BridgeRegister::sio, value);
  run_cycle(three_byte_write, address);
}

std::uint8_t RegisterIo::read(SensorRegister address) {
  write(BridgeRegister::sma, byte_of(address));
  run_cycle(two_byte_write, address);
  run_cycle(two_byte_read, address);
  return read(BridgeRegister::sio);
}

void RegisterIo::run_cycle(std::uint8_t type, SensorRegister address) {
  std::optional<std::uint8_t> status;
  for (int attempt = 0; attempt < cycle_tries; ++attempt) {
    write(BridgeRegister::sccb_control, type);
    status = await_idle();
    if (status && (*status & (bus_no_acknowledge | bus_timed_out)) == 0) {
      return;
    }
    write(BridgeRegister::sccb_control, abort_cycle);
    if (!await_idle()) {
      break;
    }
  }
  const std::string failure =
      fmt::format("cannot reach the sensor's register {:#04x}: ", byte_of(address));
  if (status && (*status & bus_timed_out) == 0) {
    throw NoAcknowledge(failure + "the sensor does not acknowledge");
  }
  throw CameraError(failure + (status ? "SCCB cycles time out" : "the SCCB bus stays busy"));
}

std::optional<std::uint8_t> RegisterIo::await_idle() {
  for (int poll = 0; poll < idle_polls; ++poll) {
    const std::uint8_t status = read(BridgeRegister::sccb_control);
    if ((status & (bus_idle | bus_timed_out)) != 0) {
      return status;
    }
  }
  return std::nullopt;
}

}  // namespace ovcam::host
