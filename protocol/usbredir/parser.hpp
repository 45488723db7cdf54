// libusbredirparser between two queues of bytes, on the side that has the device.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>

#include <usbredirparser.h>

#include "support/byte_queue.hpp"

namespace ovcam::usbredir {

// Requests that have no header of their own.
struct Hello {};
struct Reset {};
struct GetConfiguration {};
struct CancelPacket {};
struct DisconnectAck {};
struct FilterReject {};

/// What a guest may send.
struct Message {
  using Header =
      std::variant<Hello, Reset, GetConfiguration, CancelPacket, DisconnectAck, FilterReject,
                   usb_redir_set_configuration_header, usb_redir_set_alt_setting_header,
                   usb_redir_get_alt_setting_header, usb_redir_start_iso_stream_header,
                   usb_redir_stop_iso_stream_header, usb_redir_start_interrupt_receiving_header,
                   usb_redir_stop_interrupt_receiving_header, usb_redir_control_packet_header,
                   usb_redir_bulk_packet_header, usb_redir_interrupt_packet_header>;
  std::uint64_t id = 0;
  Header header;
  Bytes data;
};

class Parser {
 public:
  /// It sends its hello at once. No message may have more than `longest_data` after its header.
  Parser(ByteQueue& input, ByteQueue& output, std::size_t longest_data);
  Parser(const Parser&) = delete;
  Parser& operator=(const Parser&) = delete;

  /// Nothing while the input has no whole message. Throws ProtocolError.
  [[nodiscard]] std::optional<Message> next();
  [[nodiscard]] bool in_message() const { return taken_ > 0; }
  [[nodiscard]] bool peer_has(int capability) const {
    return usbredirparser_peer_has_cap(library_.get(), capability) != 0;
  }

  /// Calls one of the library's usbredirparser_send_ functions, and queues its bytes.
  template <class Function, class... Arguments>
  void send(Function function, Arguments... arguments) {
    function(library_.get(), arguments...);
    usbredirparser_do_write(library_.get());
  }

 private:
  static Parser& of(void* self) { return *static_cast<Parser*>(self); }
  void connect_callbacks();
  void take(std::uint64_t id, Message::Header header, std::uint8_t* data = nullptr, int length = 0);
  int read(std::uint8_t* to, int count);

  ByteQueue& input_;
  ByteQueue& output_;
  std::size_t longest_data_;
  std::unique_ptr<usbredirparser, decltype(&usbredirparser_destroy)> library_;
  std::optional<Message> message_;
  /// Bytes of the message that is on its way.
  std::size_t taken_ = 0;
  /// No exception may pass through the library, so its callbacks leave this.
  std::string error_;
};

}  // namespace ovcam::usbredir
