// The files that record a run: trace, packet capture and SCCB waveform.
#pragma once

#include <optional>

#include "camera/camera.hpp"
#include "camera/trace/vcd.hpp"
#include "protocol/pcap/usbmon_file.hpp"
#include "runner/rig_options.hpp"
#include "support/record_file.hpp"

namespace ovcam::runner {

class Recorders {
 public:
  /// Creates the files that `options` names; see guard_rig(). Throws InputError.
  explicit Recorders(const RigOptions& options);

  /// Sends a camera's events to the log and the files. The first camera gives the waveform.
  void follow(camera::Camera& camera);
  /// Empty if no packets are captured.
  [[nodiscard]] usb::TransferObserver transfer_observer(std::size_t camera);

  /// False, after a logged error, if a file is incomplete.
  bool finish();

 private:
  std::optional<RecordFile> trace_;
  std::optional<pcap::UsbmonFile> pcap_;
  std::optional<trace::VcdFile> vcd_;
};

}  // namespace ovcam::runner
