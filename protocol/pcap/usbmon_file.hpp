// A capture file as Linux's usbmon would give it (LINKTYPE_USB_LINUX_MMAPPED), for Wireshark.
#pragma once

#include <filesystem>

#include "protocol/usb/transfer.hpp"
#include "support/record_file.hpp"

namespace ovcam::pcap {

class UsbmonFile {
 public:
  /// Throws InputError.
  explicit UsbmonFile(const std::filesystem::path& path);

  /// Records the transfers of the camera with this index. It never waits for the disk.
  [[nodiscard]] usb::TransferObserver observer(std::size_t index);

  /// False, after a logged error, if the file is incomplete.
  bool finish() { return file_.finish(); }

 private:
  void record(std::uint8_t device, usb::TransferStage stage, const usb::Transfer& transfer);

  RecordFile file_;
};

}  // namespace ovcam::pcap
