#include "runner/recorders.hpp"

#include "camera/trace/sinks.hpp"

namespace ovcam::runner {

Recorders::Recorders(const RigOptions& options) {
  if (options.trace) {
    trace_.emplace(*options.trace, "trace");
  }
  if (options.pcap) {
    pcap_.emplace(*options.pcap);
  }
  if (options.vcd) {
    vcd_.emplace(*options.vcd);
  }
}

void Recorders::follow(camera::Camera& camera) {
  trace::send_to_log(camera);
  if (trace_) {
    trace::send_to_file(camera, *trace_);
  }
  if (vcd_) {
    vcd_->follow(camera);
  }
}

usb::TransferObserver Recorders::transfer_observer(std::size_t camera) {
  return pcap_ ? pcap_->observer(camera) : nullptr;
}

bool Recorders::finish() {
  const bool trace_whole = !trace_ || trace_->finish();
  const bool pcap_whole = !pcap_ || pcap_->finish();
  const bool vcd_whole = !vcd_ || vcd_->finish();
  return trace_whole && pcap_whole && vcd_whole;
}

}  // namespace ovcam::runner
