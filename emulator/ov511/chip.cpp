#include "emulator/ov511/chip.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "emulator/ov511/fields.hpp"
#include "emulator/ov511/register_request.hpp"
#include "emulator/ov511/rules.hpp"

namespace ovcam::emulator::ov511 {
namespace {

constexpr std::chrono::milliseconds usb_frame{1};
constexpr std::uint8_t every_block = 0x3f;
constexpr int slowest_power_clock_khz = 24;

/// The registers whose change calls for a software reset (2.2.6).
constexpr std::array format_registers = {
    field::pxcnt.address, field::lncnt.address, field::pxdv.address,
    field::lndv.address,  field::m400.address,  field::m420.address,
    field::pksz.address,  field::ce_en.address, field::lten_y.address};

}  // namespace

Chip::Chip(Board& board, const Model& model, std::uint8_t custom_id)
    : board_(board),
      custom_id_(custom_id),
      registers_(model.registers, board.events),
      udc_(model.product, board.events),
      sccb_(registers_, board.bus, board.events),
      pio_(registers_),
      snapshot_(registers_, sccb_),
      video_(registers_, board.sensor, snapshot_, board.clock, board.events),
      check_(registers_, udc_, video_.fifo(), board.events) {
  power_on();
}

void Chip::attach(usb::HubPort /*port*/) {
  emit_attach(board_.events);
  power_on();
}

void Chip::detach() {
  check_.stream_ended();
  emit_detach(board_.events);
}

void Chip::signal(usb::BusSignal signal) {
  emit_signal(board_.events, signal);
  const bool suspends = signal == usb::BusSignal::suspend;
  if (std::exchange(suspended_, suspends) != suspends) {
    board_.bus.suspend(suspends);
    drive_sensor_pins();
  }
  if (signal == usb::BusSignal::reset) {
    check_.stream_ended();
    udc_.reset();
    reset_registers();
    board_.sensor.reset();
  }
}

void Chip::power_on() {
  if (std::exchange(suspended_, false)) {
    board_.bus.suspend(false);
  }
  udc_.power_on();
  brown_out();
}

void Chip::brown_out() {
  pio_.power_on();
  reset_registers();
  board_.sensor.reset();
}

void Chip::reset_registers() {
  registers_.reset();
  registers_.set(field::cid, custom_id_);
  snapshot_.reset();
  video_.omnice().forget_tables();
  reset_blocks(every_block);
  drive_sensor_pins();
}

void Chip::reset_blocks(std::uint8_t rst) {
  if (field::rst_sccb.of(rst) != 0) {
    sccb_.reset();
  }
  if ((rst & every_block & ~field::rst_sccb.mask()) != 0) {
    video_.reset(rst);
    check_.video_was_reset();
  }
}

void Chip::drive_sensor_pins() {
  board_.sensor.set_clock_divisor(static_cast<int>(registers_.get(field::clkdiv)) + 1);
  if (std::exchange(sensor_powered_, clocks_run()) != clocks_run()) {
    board_.sensor.set_power_down(!clocks_run());
    video_.flush();
  }
}

bool Chip::clocks_run() const {
  return registers_.is_set(field::en_sys) && !suspended_;
}

usb::ControlResult Chip::control(const usb::Setup& setup, ByteSpan data) {
  if (refuse_in_suspend(board_.events, suspended_)) {
    return {.status = usb::Status::protocol};
  }
  sccb_.run_for(usb_frame);
  if (setup.type() != usb::RequestType::standard) {
    return access_register(setup, data);
  }
  const int alternate = udc_.alternate();
  const usb::ControlResult result = udc_.standard_request(setup, data);
  if (udc_.alternate() != alternate) {
    check_.stream_ended();
  }
  return result;
}

std::optional<std::uint8_t> Chip::register_of(const usb::Setup& setup) const {
  const std::optional<RegisterRequest> request = register_request(setup);
  return request ? std::optional(request->address) : std::nullopt;
}

usb::ControlResult Chip::access_register(const usb::Setup& setup, ByteSpan data) {
  const std::optional<RegisterRequest> request = register_request(setup);
  if (!request || data.empty()) {
    board_.events.report(rule::bad_vendor_request,
                         "request {} of type 0x{:02x}, with index 0x{:02x} and {} bytes, stalls; "
                         "write a register with request 2 of type 0x40 and read it with request 3 "
                         "of type 0xc0, with its address as the index and 1 byte of data",
                         setup.request, setup.request_type, setup.index, data.size());
    return {.status = usb::Status::stall};
  }
  if (data.size() > 1) {
    board_.events.report(rule::long_register_access,
                         "an access to register 0x{:02x} has {} bytes; only the first counts",
                         request->address, data.size());
  }
  if (request->is_write) {
    write_register(request->address, data[0]);
    return {.length = data.size()};
  }
  data[0] = read_register(request->address);
  return {.length = 1};
}

std::uint8_t Chip::read_register(std::uint8_t address) {
  if (address == field::sio_0.address) {
    sccb_.check_data_read();
  }
  return field::is_table(address)
             ? registers_.read_as(address, registers_.peek(field::lten_y.address))
             : registers_.read(address);
}

void Chip::write_register(std::uint8_t address, std::uint8_t value) {
  const std::uint8_t before = registers_.peek(address);
  const std::uint8_t arrived = registers_.write(address, value);
  if (field::is_table(address)) {
    video_.omnice().table_written(address);
  }
  if (registers_.peek(address) != before && std::ranges::count(format_registers, address) > 0) {
    video_.flush();
    check_.format_changed(*registers_.map().find(address));
  }
  switch (address) {
    case field::enpio.address:
      pio_.run_cycle();
      break;
    case field::entp.address:
      if (registers_.is_set(field::entp)) {
        board_.events.report(rule::self_test, "BIST (0x3e) is not modelled; leave it at 0");
      }
      break;
    case field::startsccb.address:
      sccb_.command(arrived);
      break;
    case field::rst_registers.address:
      if (registers_.is_set(field::rst_registers)) {
        const std::uint8_t rst = registers_.peek(address);
        reset_registers();
        registers_.poke(address, rst);
      }
      reset_blocks(arrived);
      break;
    case field::snap_status.address:
      snapshot_.control_written(before);
      break;
    case field::clkdiv.address:
    case field::en_sys.address:
      drive_sensor_pins();
      break;
    default:
      break;
  }
}

bool Chip::packet_ready(std::uint8_t /*endpoint*/) {
  return !clocks_run() || video_.ready();
}

usb::PacketResult Chip::packet(std::uint8_t /*endpoint*/, ByteSpan buffer) {
  const bool answers = !refuse_in_suspend(board_.events, suspended_);
  if (answers) {
    check_.packet_requested();
  }
  run_millisecond(buffer);
  if (!answers) {
    return {.status = usb::Status::protocol};
  }
  if (last_packet_.length > udc_.max_packet_size()) {
    return {.status = usb::Status::babble};
  }
  return {.length = last_packet_.length};
}

void Chip::miss_packet(std::uint8_t /*endpoint*/) {
  std::array<std::uint8_t, usb::largest_packet(usb::Speed::full)> lost;
  run_millisecond(lost);
}

void Chip::run_millisecond(ByteSpan buffer) {
  last_packet_ = {.frame = last_packet_.frame};
  if (!suspended_) {
    sccb_.run_for(usb_frame);
  }
  if (clocks_run()) {
    video_.capture();
    if (udc_.max_packet_size() > 0) {
      last_packet_ = video_.send(buffer);
    }
  }
  board_.clock.advance(usb_frame);
  if (!clocks_run()) {
    video_.restart_sensor();
  }
}

BridgeStatus Chip::status() const {
  BridgeStatus status = video_.status();
  status.streaming = udc_.max_packet_size() > 0 && video_enabled(registers_) && !suspended_;
  status.led = registers_.is_set(field::ledctl);
  if (clocks_run() && registers_.map().find(field::pwck.address) != nullptr) {
    status.power_clock_khz = slowest_power_clock_khz << registers_.get(field::pwck);
  }
  return status;
}

}  // namespace ovcam::emulator::ov511
