#include "emulator/uvc/negotiation.hpp"

#include <algorithm>
#include <cstdlib>

#include "emulator/uvc/controls.hpp"

namespace ovcam::emulator::uvc {

RequestError Negotiation::serve(std::uint8_t address, Request request, ByteView data,
                                Bytes& answer) {
  const bool is_probe = address == probe_address;
  if (request == Request::set_cur) {
    return set(address, StreamParameters::decode(data));
  }
  if (request == Request::get_info || request == Request::get_len) {
    answer = request == Request::get_info ? Bytes{0x03} : Bytes{StreamParameters::length, 0};
    return RequestError::none;
  }
  if (!is_probe && request != Request::get_cur) {
    return RequestError::invalid_request;
  }
  Indexes indexes = stored_at(address).value_or(default_choice());
  // Of the fields that the camera may choose, only the interval has a range.
  if (request == Request::get_def) {
    indexes = default_choice();
  } else if (request == Request::get_min) {
    indexes.rate = frame_of(indexes)->rates.front();
  } else if (request == Request::get_max) {
    indexes.rate = frame_of(indexes)->rates.back();
  }
  ProbeAnswer given{request,
                    request == Request::get_res ? StreamParameters{} : parameters_of(indexes),
                    static_cast<std::uint32_t>(slots_.payload_sizes.back())};
  if (is_probe) {
    given = answers.pass(given);
  }
  answer = given.parameters.encode();
  return given.stalls ? RequestError::invalid_request : RequestError::none;
}

RequestError Negotiation::set(std::uint8_t address, const StreamParameters& wanted) {
  // In a probe, 0 leaves the choice to the camera.
  const bool is_probe = address == probe_address;
  const std::uint8_t lowest = is_probe ? 1 : 0;
  Indexes indexes{std::max(wanted.format_index, lowest), std::max(wanted.frame_index, lowest)};
  const Webcam::FrameSize* frame = frame_of(indexes);
  if (frame == nullptr) {
    return RequestError::out_of_range;
  }
  const auto distance = [&wanted](int rate) {
    return std::abs(std::int64_t{Webcam::interval_of(rate)} - wanted.frame_interval);
  };
  indexes.rate = std::ranges::min(frame->rates, {}, distance);
  // A host may round the interval the other way.
  if (!is_probe && distance(indexes.rate) > 1) {
    return RequestError::out_of_range;
  }
  registers_.write(address, indexes.format);
  registers_.write(address + 1, indexes.frame);
  registers_.write(address + 2, indexes.rate);
  hint_ = wanted.hint;
  hosts_payload_size_ = is_probe ? hosts_payload_size_ : wanted.max_payload_size;
  return RequestError::none;
}

std::optional<Mode> Negotiation::mode_at(std::uint8_t address) const {
  const std::optional<Indexes> stored = stored_at(address);
  return stored ? std::optional(mode_of(*stored)) : std::nullopt;
}

const Webcam::FrameSize* Negotiation::frame_of(Indexes indexes) const {
  if (indexes.format == 0 || indexes.format > formats_.size()) {
    return nullptr;
  }
  const std::vector<Webcam::FrameSize>& frames = formats_[indexes.format - 1].frames;
  return indexes.frame == 0 || indexes.frame > frames.size() ? nullptr : &frames[indexes.frame - 1];
}

Mode Negotiation::mode_of(Indexes indexes) const {
  return {formats_[indexes.format - 1].format, frame_of(indexes)->size, indexes.rate};
}

Negotiation::Indexes Negotiation::default_choice() const {
  return {1, 1, static_cast<std::uint8_t>(frame_of({1, 1})->rates.front())};
}

/// A fault may have left any bits there.
std::optional<Negotiation::Indexes> Negotiation::stored_at(std::uint8_t address) const {
  const Indexes indexes{registers_.peek(address), registers_.peek(address + 1),
                        registers_.peek(address + 2)};
  const Webcam::FrameSize* frame = frame_of(indexes);
  return frame != nullptr && std::ranges::count(frame->rates, indexes.rate) > 0
             ? std::optional(indexes)
             : std::nullopt;
}

StreamParameters Negotiation::parameters_of(Indexes indexes) const {
  const Mode mode = mode_of(indexes);
  return {.hint = hint_,
          .format_index = indexes.format,
          .frame_index = indexes.frame,
          .frame_interval = Webcam::interval_of(mode.rate),
          .max_frame_size = Webcam::buffer_size(mode.size),
          .max_payload_size = static_cast<std::uint32_t>(slots_.payload_size(mode).value_or(0)),
          .clock_frequency = Webcam::clock_frequency};
}

}  // namespace ovcam::emulator::uvc
