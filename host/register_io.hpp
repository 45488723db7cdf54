// A driver's access to an OV511's registers, and through its SCCB master to the sensor's.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "host/client.hpp"
#include "host/error.hpp"

namespace ovcam::host {

template <class Register>
struct Setting {
  Register address;
  std::uint8_t value;
};

enum class BridgeRegister : std::uint8_t {
  pxcnt = 0x12,
  lncnt = 0x13,
  pxdv = 0x14,
  lndv = 0x15,
  m400 = 0x16,
  m420 = 0x18,
  enfc = 0x20,
  pksz = 0x30,
  fifo_options = 0x31,
  sccb_control = 0x40,
  sid = 0x41,
  swa = 0x42,
  sma = 0x43,
  sra = 0x44,
  sio = 0x45,
  rst = 0x50,
  snap = 0x52,
  en_sys = 0x53,
  ledctl = 0x55,
  ce_en = 0x78,
  lt_en = 0x79,
  first_table = 0x80,
};

enum class SensorRegister : std::uint8_t {
  clock = 0x11,
  common_a = 0x12,
  common_c = 0x14,
  common_d = 0x15,
  window_left = 0x17,
  window_right = 0x18,
  window_top = 0x19,
  window_bottom = 0x1a,
  manufacturer_high = 0x1c,
  manufacturer_low = 0x1d,
  common_e = 0x20,
  white_level = 0x24,
  black_level = 0x25,
  common_f = 0x26,
  common_g = 0x27,
  common_h = 0x28,
  common_i = 0x29,
  frame_rate_high = 0x2a,
  common_j = 0x2d,
  bias_adjust = 0x34,
};

/// Such as "the camera stalled".
[[nodiscard]] std::string describe(usb::Status status);

/// No slave acknowledged an SCCB cycle.
class NoAcknowledge : public CameraError {
 public:
  using CameraError::CameraError;
};

/// Whatever fails is tried again, and in the end is a CameraError.
class RegisterIo {
 public:
  explicit RegisterIo(Client& client) : client_(client) {}

  /// A control transfer that brings at least `least` bytes. `purpose` completes "cannot ...".
  ByteView request(std::string_view purpose, const usb::Setup& setup, ByteView out_data = {},
                   std::size_t least = 0);

  void write(BridgeRegister address, std::uint8_t value);
  [[nodiscard]] std::uint8_t read(BridgeRegister address);

  void select_sensor(std::uint8_t write_id);
  void write(SensorRegister address, std::uint8_t value);
  [[nodiscard]] std::uint8_t read(SensorRegister address);

  template <class Register>
  void write(std::initializer_list<Setting<Register>> settings) {
    for (const auto& [address, value] : settings) {
      write(address, value);
    }
  }

 private:
  void run_cycle(std::uint8_t type, SensorRegister address);
  /// The master's status once it is idle, or nothing if it stays busy.
  std::optional<std::uint8_t> await_idle();

  Client& client_;
};

}  // namespace ovcam::host
