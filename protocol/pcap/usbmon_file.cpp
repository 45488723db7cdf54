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
  usb::TransferType type;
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

bool is_completion(const usb::TransferEvent& event) {
  return event.stage == usb::TransferEvent::Stage::completed;
}

std::array<std::uint8_t, 8> setup_field(const usb::TransferEvent& event) {
  std::array<std::uint8_t, 8> field{};
  if (event.type == usb::TransferType::isochronous) {
    const auto errors = std::ranges::count_if(event.packets, [&](const usb::IsoPacket& packet) {
      return is_completion(event) && packet.status != usb::Status::ok;
    });
    const std::array counts = {static_cast<std::int32_t>(errors),
                               static_cast<std::int32_t>(event.packets.size())};
    std::memcpy(field.data(), counts.data(), field.size());
  } else if (event.type == usb::TransferType::control && !is_completion(event)) {
    const usb::Setup& setup = event.setup;
    const auto low = [](std::uint16_t word) { return static_cast<std::uint8_t>(word); };
    field = {setup.request_type, setup.request,         low(setup.value),  low(setup.value >> 8),
             low(setup.index),   low(setup.index >> 8), low(setup.length), low(setup.length >> 8)};
  }
  return field;
}

/// usbmon shows the host's buffer, where each packet lies at its own offset.
void append_body(const usb::TransferEvent& event, std::string& record) {
  for (const usb::IsoPacket& packet : event.packets) {
    record += bytes_of(UsbmonPacket{packet.status, packet.offset,
                                    is_completion(event) ? packet.actual_length : packet.length});
  }
  const std::size_t buffer = record.size();
  const auto place = [&](std::size_t offset, ByteView data) {
    if (!data.empty()) {
      record.resize(std::max(record.size(), buffer + offset + data.size()));
      std::memcpy(&record[buffer + offset], data.data(), data.size());
    }
  };
  if (event.packets.empty() || !is_completion(event)) {
    place(0, event.data);
    return;
  }
  ByteView rest = event.data;
  for (const usb::IsoPacket& packet : event.packets) {
    place(packet.offset, rest.first(packet.actual_length));
    rest = rest.subspan(packet.actual_length);
  }
}

}  // namespace

UsbmonFile::UsbmonFile(const std::filesystem::path& path) : file_(path, "capture file") {
  file_.append(bytes_of(FileHeader{}));
}

void UsbmonFile::record(const usb::TransferEvent& event) {
  thread_local std::string record;
  record.resize(sizeof(RecordHeader) + sizeof(UsbmonHeader));
  append_body(event, record);

  const auto now = std::chrono::system_clock::now().time_since_epoch();
  const auto seconds = std::chrono::floor<std::chrono::seconds>(now);
  const auto micro = std::chrono::floor<std::chrono::microseconds>(now - seconds).count();
  const auto size = static_cast<std::uint32_t>(record.size() - sizeof(RecordHeader));
  const RecordHeader outer{static_cast<std::uint32_t>(seconds.count()),
                           static_cast<std::uint32_t>(micro), size, size};
  const bool completed = is_completion(event);
  const bool in = (event.endpoint & usb::direction_in) != 0;
  const char no_data = in ? '<' : '>';
  const UsbmonHeader inner{
      .id = std::uint64_t{event.device} << 32 | event.id,
      .stage = completed ? 'C' : 'S',
      .type = event.type,
      .endpoint = event.endpoint,
      .device = event.device,
      .bus = event.bus,
      .setup_flag = event.type == usb::TransferType::control && !completed ? '\0' : '-',
      .data_flag = in == completed ? '\0' : no_data,
      .seconds = seconds.count(),
      .microseconds = static_cast<std::int32_t>(micro),
      .status = completed ? static_cast<std::int32_t>(event.status) : in_progress,
      .length = event.length,
      .captured_length = static_cast<std::uint32_t>(size - sizeof(UsbmonHeader)),
      .setup = setup_field(event),
      .interval = event.interval,
      .start_frame = event.start_frame,
      .flags = event.flags,
      .packet_count = static_cast<std::uint32_t>(event.packets.size())};
  record.replace(0, sizeof outer, bytes_of(outer));
  record.replace(sizeof outer, sizeof inner, bytes_of(inner));
  file_.append(record);
}

}  // namespace ovcam::pcap
