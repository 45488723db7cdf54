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
  camera.inspect([this](emulator::Board& board, emulator::Bridge&) {
    trace::send_to_log(board.events);
    if (trace_) {
      trace::send_to_file(board.events, *trace_);
    }
    if (vcd_) {
      vcd_->follow(board.bus);
    }
  });
}

usb::TransferObserver Recorders::transfer_observer() {
  return pcap_ ? pcap_->observer() : nullptr;
}

bool Recorders::finish() {
  const bool trace_whole = !trace_ || trace_->finish();
  const bool pcap_whole = !pcap_ || pcap_->finish();
  const bool vcd_whole = !vcd_ || vcd_->finish();
  return trace_whole && pcap_whole && vcd_whole;
}

}  // namespace ovcam::runner
