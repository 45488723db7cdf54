// A standard webcam's controller, as a USB device of the video class.
#pragma once

#include "emulator/board/usb_bridge.hpp"
#include "emulator/sensor/generic_sensor.hpp"
#include "emulator/uvc/class_requests.hpp"
#include "emulator/uvc/payload_framing.hpp"
#include "emulator/uvc/status_endpoint.hpp"
#include "protocol/usb/standard_requests.hpp"

namespace ovcam::emulator::uvc {

class Controller final : public UsbBridge {
 public:
  /// `sensor` is the board's. Throws InputError for modes that the bus cannot carry.
  Controller(Board& board, sensor::GenericSensor& sensor, const Options& options);

  usb::Descriptors descriptors() override { return standard_.descriptors(); }
  void attach(usb::HubPort port) override;
  /// Leaves the controls and the stream as the host did, for a verdict on them.
  void detach() override;
  void signal(usb::BusSignal signal) override;
  void select(const usb::Selection& selection) override;
  usb::ControlResult control(const usb::Setup& setup, ByteSpan data) override;
  bool packet_ready(std::uint8_t endpoint) override;
  /// On the stream's endpoint, it gives the payload of one slot and advances the clock by that.
  usb::PacketResult packet(std::uint8_t endpoint, ByteSpan buffer) override;
  void miss_packet(std::uint8_t endpoint) override;

  void brown_out() override;
  void set_button(bool pressed) override;
  RegisterFile& registers() override { return registers_; }
  [[nodiscard]] BridgeStatus status() const override { return stream_.status(); }
  std::vector<AnySeam*> seams() override {
    return {&negotiation_.answers, &stream_.jpegs, &stream_.frames, &stream_.headers};
  }

  [[nodiscard]] bool carries_stream(std::uint8_t endpoint) const override {
    return endpoint == Webcam::stream_endpoint;
  }
  [[nodiscard]] std::optional<BulkLayout> bulk_layout() const override;
  [[nodiscard]] const PacketInfo& last_packet() const override { return last_packet_; }
  [[nodiscard]] const Framing& framing() const override { return framing_; }
  [[nodiscard]] std::optional<std::uint8_t> register_of(const usb::Setup& setup) const override {
    return ClassRequests::register_of(setup);
  }

 private:
  void power_on();
  usb::ControlResult standard_request(const usb::Setup& setup, ByteSpan data);
  /// Starts or stops an isochronous stream, as the alternate says.
  void follow_alternate();
  void start_stream(std::size_t room);
  void show_mode(const Mode& mode);
  void run_slot(ByteSpan buffer);

  Board& board_;
  sensor::GenericSensor& sensor_;
  const Webcam webcam_;
  const Slots slots_{webcam_.bulk};
  usb::StandardRequests standard_{descriptors_of(webcam_)};
  RegisterFile registers_{register_map(), board_.events};
  ControlValues values_{registers_};
  Negotiation negotiation_{registers_, webcam_.formats, slots_};
  VideoStream stream_{board_, slots_, negotiation_.default_mode()};
  ClassRequests requests_{registers_, board_.events, values_, negotiation_, stream_, webcam_.bulk};
  PayloadFraming framing_{stream_};
  StatusEndpoint status_;
  PacketInfo last_packet_;
  bool suspended_ = false;
  bool button_pressed_ = false;
  /// It has lost its commit with its power, which is no fault of the host's.
  bool browned_out_ = false;
};

}  // namespace ovcam::emulator::uvc
