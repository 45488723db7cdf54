// The files that record a run: trace, packet capture and SCCB waveform.
#pragma once

#include <optional>

#include "cli/rig_options.hpp"
#include "protocol/pcap/usbmon_file.hpp"
#include "scenario/player.hpp"
#include "support/record_file.hpp"
#include "trace/vcd.hpp"

namespace ovcam::cli {

class Recorders {
 public:
  /// Creates the files that `options` names. Throws InputError.
  explicit Recorders(const RigOptions& options);

  /// Sends a camera's events to the log and the files. The first camera gives the waveform.
  void follow(scenario::Player& player);
  /// Empty if no packets are captured.
  [[nodiscard]] usb::TransferObserver transfer_observer();

  /// False, after a logged error, if a file is incomplete.
  bool finish();

 private:
  std::optional<RecordFile> trace_;
  std::optional<pcap::UsbmonFile> pcap_;
  std::optional<trace::VcdFile> vcd_;
};

}  // namespace ovcam::cli
