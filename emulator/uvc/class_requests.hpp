// Finds the control that a request of the video class is for, and keeps its error code (4.1).
#pragma once

#include <optional>

#include "emulator/uvc/controls.hpp"
#include "emulator/uvc/negotiation.hpp"
#include "emulator/uvc/video_stream.hpp"

namespace ovcam::emulator::uvc {

class ClassRequests {
 public:
  ClassRequests(RegisterFile& registers, Events& events, ControlValues& values,
                Negotiation& negotiation, const VideoStream& stream, bool bulk)
      : registers_(registers),
        events_(events),
        values_(values),
        negotiation_(negotiation),
        stream_(stream),
        bulk_(bulk) {}

  usb::ControlResult serve(const usb::Setup& setup, ByteSpan data, bool configured);

  /// The first register of the control that it is for, if it is for one that has any.
  [[nodiscard]] static std::optional<std::uint8_t> register_of(const usb::Setup& setup);

 private:
  RequestError answer(const usb::Setup& setup, ByteView data, Bytes& reply);
  RequestError negotiate(std::uint8_t address, Request request, ByteView data, Bytes& reply);
  RequestError refuse_length(std::string_view control, std::size_t given, std::size_t right);

  RegisterFile& registers_;
  Events& events_;
  ControlValues& values_;
  Negotiation& negotiation_;
  const VideoStream& stream_;
  bool bulk_;
  /// The present request has been reported as a mistake.
  bool reported_ = false;
};

}  // namespace ovcam::emulator::uvc
