#include "protocol/usbredir/parser.hpp"

#include <algorithm>
#include <array>
#include <new>
#include <utility>

#include <usbredirfilter.h>

#include "protocol/error.hpp"

namespace ovcam::usbredir {

Parser::Parser(ByteQueue& input, ByteQueue& output, std::size_t longest_data)
    : input_(input),
      output_(output),
      longest_data_(longest_data),
      library_(usbredirparser_create(), usbredirparser_destroy) {
  if (!library_) {
    throw std::bad_alloc();
  }
  connect_callbacks();
  // QEMU's xHCI wants the last three.
  std::array<std::uint32_t, USB_REDIR_CAPS_SIZE> capabilities{};
  for (const int capability :
       {usb_redir_cap_connect_device_version, usb_redir_cap_filter,
        usb_redir_cap_device_disconnect_ack, usb_redir_cap_ep_info_max_packet_size,
        usb_redir_cap_64bits_ids, usb_redir_cap_32bits_bulk_length}) {
    usbredirparser_caps_set_cap(capabilities.data(), capability);
  }
  send(usbredirparser_init, "ovcam", capabilities.data(), USB_REDIR_CAPS_SIZE,
       usbredirparser_fl_usb_host);
}

/// The library calls them without looking, so all that a guest can reach must be set.
void Parser::connect_callbacks() {
  usbredirparser& to = *library_;
  to.priv = this;
  to.log_func = [](void* self, int level, const char* text) {
    if (level == usbredirparser_error && of(self).error_.empty()) {
      of(self).error_ = text;
    }
  };
  to.read_func = [](void* self, std::uint8_t* data, int count) {
    return of(self).read(data, count);
  };
  to.write_func = [](void* self, std::uint8_t* data, int count) {
    of(self).output_.append({data, static_cast<std::size_t>(count)});
    return count;
  };

  to.hello_func = [](void* self, usb_redir_hello_header*) { of(self).take(0, Hello{}); };
  to.reset_func = [](void* self) { of(self).take(0, Reset{}); };
  to.device_disconnect_ack_func = [](void* self) { of(self).take(0, DisconnectAck{}); };
  to.filter_reject_func = [](void* self) { of(self).take(0, FilterReject{}); };
  to.get_configuration_func = [](void* self, std::uint64_t id) {
    of(self).take(id, GetConfiguration{});
  };
  to.cancel_data_packet_func = [](void* self, std::uint64_t id) {
    of(self).take(id, CancelPacket{});
  };
  const auto plain = [](void* self, std::uint64_t id, auto* header) { of(self).take(id, *header); };
  to.set_configuration_func = plain;
  to.set_alt_setting_func = plain;
  to.get_alt_setting_func = plain;
  to.start_iso_stream_func = plain;
  to.stop_iso_stream_func = plain;
  to.start_interrupt_receiving_func = plain;
  to.stop_interrupt_receiving_func = plain;
  const auto with_data = [](void* self, std::uint64_t id, auto* header, std::uint8_t* data,
                            int length) { of(self).take(id, *header, data, length); };
  to.control_packet_func = with_data;
  to.bulk_packet_func = with_data;
  to.interrupt_packet_func = with_data;

  // No camera takes isochronous data, and only the guest applies its filter.
  to.iso_packet_func = [](void* self, std::uint64_t, usb_redir_iso_packet_header*,
                          std::uint8_t* data, int) {
    usbredirparser_free_packet_data(of(self).library_.get(), data);
    of(self).taken_ = 0;
  };
  to.filter_filter_func = [](void* self, usbredirfilter_rule* rules, int) {
    usbredirfilter_free(rules);
    of(self).taken_ = 0;
  };
  const auto not_offered = [](void* self, std::uint64_t, auto*) {
    of(self).error_ = "it asks for bulk streams or bulk receiving, which were not offered";
  };
  to.alloc_bulk_streams_func = not_offered;
  to.free_bulk_streams_func = not_offered;
  to.start_bulk_receiving_func = not_offered;
  to.stop_bulk_receiving_func = not_offered;
}

std::optional<Message> Parser::next() {
  const int result = usbredirparser_do_read(library_.get());
  if (result != 0 || !error_.empty()) {
    throw ProtocolError(error_.empty() ? "a message is malformed" : error_);
  }
  return std::exchange(message_, std::nullopt);
}

void Parser::take(std::uint64_t id, Message::Header header, std::uint8_t* data, int length) {
  message_ = {id, header, Bytes(data, data + length)};
  usbredirparser_free_packet_data(library_.get(), data);
  taken_ = 0;
}

/// It gives nothing once a message is whole, so that the library takes one at a time.
int Parser::read(std::uint8_t* to, int count) {
  if (std::cmp_greater(count, longest_data_)) {
    error_ = "a message is longer than the limit";
  }
  if (message_ || !error_.empty()) {
    return 0;
  }
  const std::size_t length = std::min<std::size_t>(count, input_.size());
  std::copy_n(input_.view().begin(), length, to);
  input_.consume(length);
  taken_ += length;
  return static_cast<int>(length);
}

}  // namespace ovcam::usbredir
