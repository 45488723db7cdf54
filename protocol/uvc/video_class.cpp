#include "protocol/uvc/video_class.hpp"

namespace ovcam::uvc {
namespace {

/// Calls `field(offset, value)` for each.
template <class Parameters, class Field>
void for_each_parameter(Parameters& parameters, Field field) {
  field(0, parameters.hint);
  field(2, parameters.format_index);
  field(3, parameters.frame_index);
  field(4, parameters.frame_interval);
  field(18, parameters.max_frame_size);
  field(22, parameters.max_payload_size);
  field(26, parameters.clock_frequency);
}

}  // namespace

std::string_view name_of(Request request) {
  constexpr std::array<std::string_view, 7> reads = {"GET_CUR", "GET_MIN",  "GET_MAX", "GET_RES",
                                                     "GET_LEN", "GET_INFO", "GET_DEF"};
  if (request >= Request::get_cur && request <= Request::get_def) {
    return reads.at(static_cast<std::size_t>(request) - static_cast<std::size_t>(Request::get_cur));
  }
  return request == Request::set_cur ? "SET_CUR" : "reserved";
}

StreamParameters StreamParameters::decode(ByteView bytes) {
  StreamParameters parameters;
  for_each_parameter(parameters, [bytes](std::size_t offset, auto& value) {
    if (offset + sizeof value <= bytes.size()) {
      value = little_endian(bytes.subspan(offset, sizeof value));
    }
  });
  return parameters;
}

Bytes StreamParameters::encode() const {
  Bytes bytes(length);
  for_each_parameter(*this, [&bytes](std::size_t offset, auto value) {
    put_little_endian(value, ByteSpan(bytes).subspan(offset, sizeof value));
  });
  constexpr std::size_t framing_info = 30;
  bytes[framing_info] = PayloadHeader::frame_id | PayloadHeader::end_of_frame;
  return bytes;
}

void PayloadHeader::encode(ByteSpan payload) const {
  payload[0] = length;
  payload[1] = flags;
  put_little_endian(presentation_time, payload.subspan(2, 4));
  put_little_endian(source_clock, payload.subspan(6, 4));
  put_little_endian(bus_frame, payload.subspan(10, 2));
}

}  // namespace ovcam::uvc
