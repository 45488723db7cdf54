#include "host/driver.hpp"

#include <algorithm>
#include <numeric>

#include "host/block_reader.hpp"
#include "support/error.hpp"
#include "support/log.hpp"

namespace ovcam::host {
namespace {

constexpr std::uint16_t omnivision_vendor = 0x05a9;
constexpr std::uint16_t ov511_product = 0x0511;
constexpr std::uint16_t ov511_plus_product = 0xa511;

// Values of RST.
constexpr std::uint8_t reset_everything = 0x7f;
constexpr std::uint8_t hold_all_but_sccb = 0x3d;
constexpr std::uint8_t release_everything = 0x00;

constexpr std::uint8_t numbered_packets = 0x0b;  // with zero packets between frames
constexpr std::uint8_t sixteen_bit_input = 0x01;
constexpr std::uint8_t yuv420_output = 0x02;
constexpr std::uint8_t both_channels = 0x06;
constexpr std::uint8_t omnice_on = 0x01;
constexpr std::uint8_t both_tables = 0x03;

/// PKSZ counts these, and a packet has one byte more for its number.
constexpr int fifo_unit = 32;
constexpr int most_fifo_units = 31;
constexpr int usual_rate = 15;
constexpr int largest_divisor = 64;

usb::Setup standard_request(std::uint8_t type, usb::Request request, int value, int index = 0,
                            int length = 0) {
  return {type, static_cast<std::uint8_t>(request), static_cast<std::uint16_t>(value),
          static_cast<std::uint16_t>(index), static_cast<std::uint16_t>(length)};
}

/// Of the stream's endpoint. 0 if the alternate lacks it.
int packet_size_of(const usb::AlternateSummary& setting) {
  const usb::EndpointSummary* endpoint = setting.find(FrameStream::endpoint);
  const bool is_usable = endpoint != nullptr && endpoint->type == usb::TransferType::isochronous;
  return is_usable ? endpoint->packet_size : 0;
}

std::uint8_t blocks_less_one(int samples) {
  return static_cast<std::uint8_t>(samples / block_side - 1);
}

/// Slows the sensor until uncompressed frames fit the cable, so that none is skipped.
int clock_divisor(int sensor_rate, Size size, bool compressed, int packet_size) {
  constexpr int marker_packets = 3;
  const int packets = size.width * size.height * 3 / 2 / (packet_size - 1) + marker_packets;
  const int for_cable = compressed ? 1 : (packets * sensor_rate + 999) / 1000;
  return std::clamp(for_cable, sensor_rate / usual_rate, largest_divisor);
}

}  // namespace

bool is_ov511(std::uint16_t vendor, std::uint16_t product) {
  return vendor == omnivision_vendor && (product == ov511_product || product == ov511_plus_product);
}

Driver::Driver(Client& client) : client_(client), io_(client) {
  using enum BridgeRegister;
  enumerate();
  io_.write<BridgeRegister>({{rst, reset_everything},
                             {rst, hold_all_but_sccb},
                             {en_sys, 1},
                             {snap, 0},
                             {enfc, 1},
                             {fifo_options, numbered_packets}});
  sensor_ = &start_sensor(io_);
}

Driver::~Driver() {
  try {
    stop();
  } catch (const std::exception& failure) {
    log::debug("cannot stop the camera: {}", failure.what());
  }
}

std::string Driver::name() const {
  return fmt::format("{} with {}", is_plus_ ? "OV511+" : "OV511", sensor_->name);
}

void Driver::enumerate() {
  const auto read = [this](usb::DescriptorType type, int length, std::size_t least) {
    return io_.request("read a descriptor",
                       standard_request(usb::direction_in, usb::Request::get_descriptor,
                                        static_cast<int>(type) << 8, 0, length),
                       {}, least);
  };
  constexpr int device_length = 18;
  constexpr int configuration_head = 9;
  const auto device =
      usb::summarise_device(read(usb::DescriptorType::device, device_length, device_length));
  if (!is_ov511(device.vendor, device.product)) {
    throw CameraError(fmt::format("the device {:04x}:{:04x} is neither an OV511 nor an OV511+",
                                  device.vendor, device.product));
  }
  is_plus_ = device.product == ov511_plus_product;
  const auto head = usb::summarise_configuration(
      read(usb::DescriptorType::configuration, configuration_head, configuration_head));
  const auto configuration = usb::summarise_configuration(
      read(usb::DescriptorType::configuration, head.total_length, configuration_head));
  choose_alternates(configuration);
  io_.request("set the configuration",
              standard_request(0, usb::Request::set_configuration, configuration.value));
}

void Driver::choose_alternates(const usb::ConfigurationSummary& configuration) {
  for (const usb::AlternateSummary& setting : configuration.alternates) {
    const int packet_size = packet_size_of(setting);
    const int units = packet_size / fifo_unit;
    if (packet_size == 0 && !idle_alternate_) {
      idle_alternate_ = setting;
    } else if (packet_size % fifo_unit == 1 && units >= 1 && units <= most_fifo_units &&
               packet_size > packet_size_of(streaming_alternate_)) {
      streaming_alternate_ = setting;
    }
  }
  if (packet_size_of(streaming_alternate_) == 0) {
    throw CameraError(fmt::format(
        "none of the camera's {} alternates has an isochronous endpoint 0x81 of a usable size",
        configuration.alternates.size()));
  }
}

FrameStream& Driver::start(Size size, bool compressed) {
  using enum BridgeRegister;
  const SensorMode& mode = find_mode(size);
  stop();
  const int packet_size = packet_size_of(streaming_alternate_);
  const int divisor = clock_divisor(sensor_->frames_per_second, size, compressed, packet_size);
  const int common = std::gcd(sensor_->frames_per_second, divisor);
  rate_ = {sensor_->frames_per_second / common, divisor / common};

  // All of this happens while the bridge is held in reset, so its first frame is already right.
  set_sensor_mode(io_, mode, divisor);
  if (compressed) {
    load_tables();
  }
  io_.write<BridgeRegister>(
      {{pxcnt, blocks_less_one(size.width)},
       {lncnt, blocks_less_one(size.height)},
       {pxdv, 0},
       {lndv, 0},
       {m400, sixteen_bit_input},
       {m420, yuv420_output},
       {ce_en, static_cast<std::uint8_t>(both_channels | (compressed ? omnice_on : 0))},
       {lt_en, compressed ? both_tables : std::uint8_t{0}},
       {pksz, static_cast<std::uint8_t>(packet_size / fifo_unit)}});
  started_ = true;
  set_alternate(streaming_alternate_);
  set_led(true);
  io_.write(rst, release_everything);
  return stream_.emplace(client_, packet_size, FrameFormat{size, Sampling::yuv420, compressed});
}

void Driver::stop() {
  stream_.reset();
  if (!std::exchange(started_, false) || !client_.connected()) {
    return;
  }
  client_.cancel_all();
  io_.write(BridgeRegister::rst, hold_all_but_sccb);
  set_led(false);
  if (idle_alternate_) {
    set_alternate(*idle_alternate_);
  }
}

void Driver::set_alternate(const usb::AlternateSummary& setting) {
  io_.request(fmt::format("select alternate {}", setting.alternate),
              standard_request(static_cast<std::uint8_t>(usb::Recipient::interface),
                               usb::Request::set_interface, setting.alternate, setting.interface));
}

void Driver::load_tables() {
  int address = static_cast<int>(BridgeRegister::first_table);
  for (const auto& shifts : {linux_shifts().luma, linux_shifts().chroma}) {
    for (std::size_t index = 0; index < shifts.size(); index += 2) {
      io_.write(static_cast<BridgeRegister>(address++), shifts[index] | shifts[index + 1] << 4);
    }
  }
}

void Driver::set_led(bool on) {
  if (is_plus_) {
    io_.write(BridgeRegister::ledctl, on ? 1 : 0);
  }
}

const SensorMode& Driver::find_mode(Size size) const {
  std::string sizes;
  for (const SensorMode& mode : sensor_->modes) {
    if (mode.size == size) {
      return mode;
    }
    sizes += fmt::format("{}{}x{}", sizes.empty() ? "" : ", ", mode.size.width, mode.size.height);
  }
  throw InputError(fmt::format("the {} has no size {}x{}; choose from {}", sensor_->name,
                               size.width, size.height, sizes));
}

}  // namespace ovcam::host
