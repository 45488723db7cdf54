#include "protocol/pcap/usbmon_file.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cstring>
#include <string>

namespace ovcam::pcap {
namespace {

// All of these are in the writing machine's byte order, which the file's magic number tells.

/// The largest record that Wireshark takes for USB.
constexpr std::uint32_t snapshot_length = 128 << 20;

struct FileHeader {
  std::uint32_t magic = 0xa1b2c3d4;
  std::uint16_t major_version = 2;
  std::uint16_t minor_version = 4;
  std::uint64_t reserved = 0;
  std::uint32_t longest_record = snapshot_length;
  std::uint32_t link_type = 220;  // LINKTYPE_USB_LINUX_MMAPPED
};

struct RecordHeader {
  std::uint32_t seconds;
  std::uint32_t microseconds;
  std::uint32_t captured_length;
  std::uint32_t original_length;
};

struct UsbmonHeader {
  std::uint64_t id;
  char stage;
  std::uint8_t type;
  std::uint8_t endpoint;
  std::uint8_t device;
  std::uint16_t bus;
  char setup_flag;  // 0 if `setup` is one
  char data_flag;   // 0 if data may follow
  std::int64_t seconds;
  std::int32_t microseconds;
  std::int32_t status;
  std::uint32_t length;
  std::uint32_t captured_length;
  /// A setup packet, or an isochronous transfer's counts of errors and packets.
  std::array<std::uint8_t, 8> setup;
  std::uint32_t interval;
  std::uint32_t start_frame;
  std::uint32_t flags;
  std::uint32_t packet_count;
};
static_assert(sizeof(UsbmonHeader) == 64);

struct UsbmonPacket {
  usb::Status status;
  std::uint32_t offset;
  std::uint32_t length;
  std::uint32_t padding = 0;
};

constexpr std::int32_t in_progress = -115;  // EINPROGRESS

template <class Plain>
std::string_view bytes_of(const Plain& plain) {
  return {reinterpret_cast<const char*>(&plain), sizeof plain};
}

/// By usb::TransferType.
constexpr std::array<std::uint8_t, 4> usbmon_types = {2, 0, 3, 1};

std::array<std::uint8_t, 8> setup_field(const usb::Transfer& transfer, bool completed) {
  std::array<std::uint8_t, 8> field{};
  if (transfer.type == usb::TransferType::isochronous) {
    const auto errors = std::ranges::count_if(transfer.packets, [&](const usb::IsoPacket& packet) {
      return completed && packet.status != usb::Status::ok;
    });
    const std::array counts = {static_cast<std::int32_t>(errors),
                               static_cast<std::int32_t>(transfer.packets.size())};
    std::memcpy(field.data(), counts.data(), field.size());
  } else if (transfer.type == usb::TransferType::control && !completed) {
    const usb::Setup& setup = transfer.setup;
    const auto low = [](std::uint16_t word) { return static_cast<std::uint8_t>(word); };
    field = {setup.request_type, setup.request,         low(setup.value),  low(setup.value >> 8),
             low(setup.index),   low(setup.index >> 8), low(setup.length), low(setup.length >> 8)};
  }
  return field;
}

/// usbmon shows the host's buffer, where each packet lies at its own offset.
void append_body(const usb::Transfer& transfer, bool completed, std::string& record) {
  for (const usb::IsoPacket& packet : transfer.packets) {
    record += bytes_of(UsbmonPacket{packet.status, packet.offset,
                                    completed ? packet.actual_length : packet.length});
  }
  const std::size_t buffer = record.size();
  const auto place = [&](std::size_t offset, ByteView data) {
    if (!data.empty()) {
      record.resize(std::max(record.size(), buffer + offset + data.size()));
      std::memcpy(&record[buffer + offset], data.data(), data.size());
    }
  };
  if (transfer.packets.empty() || !completed || !transfer.is_in()) {
    place(0, completed ? transfer.in_data() : transfer.out_data());
    return;
  }
  ByteView rest = transfer.in_data();
  for (const usb::IsoPacket& packet : transfer.packets) {
    place(packet.offset, rest.first(packet.actual_length));
    rest = rest.subspan(packet.actual_length);
  }
}

}  // namespace

UsbmonFile::UsbmonFile(const std::filesystem::path& path) : file_(path, "capture file") {
  file_.append(bytes_of(FileHeader{}));
}

usb::TransferObserver UsbmonFile::observer(std::size_t index) {
  return std::bind_front(&UsbmonFile::record, this, usb::device_number(index));
}

void UsbmonFile::record(std::uint8_t device, usb::TransferStage stage,
                        const usb::Transfer& transfer) {
  const bool completed = stage == usb::TransferStage::completed;
  thread_local std::string record;
  record.resize(sizeof(RecordHeader) + sizeof(UsbmonHeader));
  append_body(transfer, completed, record);

  const auto now = std::chrono::system_clock::now().time_since_epoch();
  const auto seconds = std::chrono::floor<std::chrono::seconds>(now);
  const auto micro = std::chrono::floor<std::chrono::microseconds>(now - seconds).count();
  const auto size = static_cast<std::uint32_t>(record.size() - sizeof(RecordHeader));
  const RecordHeader outer{static_cast<std::uint32_t>(seconds.count()),
                           static_cast<std::uint32_t>(micro), size, size};
  const bool in = transfer.is_in();
  const char no_data = in ? '<' : '>';
  const UsbmonHeader inner{
      .id = std::uint64_t{device} << 32 | transfer.id,
      .stage = completed ? 'C' : 'S',
      .type = usbmon_types[static_cast<int>(transfer.type)],
      .endpoint = transfer.endpoint,
      .device = device,
      .bus = usb::bus_number,
      .setup_flag = transfer.type == usb::TransferType::control && !completed ? '\0' : '-',
      .data_flag = in == completed ? '\0' : no_data,
      .seconds = seconds.count(),
      .microseconds = static_cast<std::int32_t>(micro),
      .status = completed ? static_cast<std::int32_t>(transfer.status) : in_progress,
      .length = completed ? transfer.actual_length : transfer.length,
      .captured_length = static_cast<std::uint32_t>(size - sizeof(UsbmonHeader)),
      .setup = setup_field(transfer, completed),
      .interval = transfer.interval,
      .start_frame = transfer.start_frame,
      .flags = transfer.flags,
      .packet_count = static_cast<std::uint32_t>(transfer.packets.size())};
  record.replace(0, sizeof outer, bytes_of(outer));
  record.replace(sizeof outer, sizeof inner, bytes_of(inner));
  file_.append(record);
}

}  // namespace ovcam::pcap
