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

  /// Any thread may call it, and it never waits for the disk.
  void record(const usb::TransferEvent& event);
  [[nodiscard]] usb::TransferObserver observer() {
    return [this](const usb::TransferEvent& event) { record(event); };
  }

  /// False, after a logged error, if the file is incomplete.
  bool finish() { return file_.finish(); }

 private:
  RecordFile file_;
};

}  // namespace ovcam::pcap
