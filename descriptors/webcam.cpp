// Tables are those of UVC 1.1, and of its payload specifications for uncompressed video and MJPEG.
#include "descriptors/webcam.hpp"

#include <algorithm>
#include <bit>

#include "descriptors/standard.hpp"

namespace ovcam::descriptors {
namespace {

using Byte = std::uint8_t;
using usb::DescriptorType;

// A device whose interfaces an association descriptor groups.
constexpr Byte miscellaneous_class = 0xef;
constexpr Byte common_subclass = 2;
constexpr Byte association_protocol = 1;

constexpr Byte product_string = 2;

/// Its length, and then the fields.
template <class... Fields>
Bytes descriptor(const Fields&... fields) {
  Bytes bytes{0};
  append(bytes, fields...);
  bytes[0] = bytes.size();
  return bytes;
}

template <class... Fields>
Bytes class_descriptor(int subtype, const Fields&... fields) {
  return descriptor(uvc::class_interface, static_cast<Byte>(subtype), fields...);
}

InterfaceDescriptor video_interface(Byte number, uvc::Subclass subclass, Byte alternate,
                                    Byte endpoints) {
  return {.number = number,
          .alternate = alternate,
          .endpoints = endpoints,
          .interface_class = uvc::video_class,
          .subclass = static_cast<Byte>(subclass)};
}

Bytes control_interface(const Webcam& webcam, Byte name) {
  constexpr Byte none = 0;
  const Word unknown = 0;
  Bytes units;
  // Tables 3-6, 3-8 and 3-5. The lens has no known focal lengths.
  append(units,
         class_descriptor(2, Webcam::camera_terminal, Word{0x0201}, none, none, unknown, unknown,
                          unknown, Byte{3}, LittleEndian<3>{webcam.terminal_controls}),
         class_descriptor(5, Webcam::processing_unit, Webcam::camera_terminal, unknown, Byte{3},
                          LittleEndian<3>{webcam.unit_controls}, none, none),
         class_descriptor(3, Webcam::output_terminal, Word{0x0101}, none, Webcam::processing_unit,
                          none));
  constexpr std::size_t header_length = 13;
  constexpr std::size_t status_packet_size = 16;
  InterfaceDescriptor interface =
      video_interface(Webcam::control_interface, uvc::Subclass::control, 0, 1);
  interface.string = name;
  Bytes bytes;
  append(
      bytes, interface,
      class_descriptor(1, Word{0x0110}, Word{header_length + units.size()},
                       DoubleWord{Webcam::clock_frequency}, Byte{1}, Webcam::streaming_interface),
      units,
      EndpointDescriptor{.address = Webcam::status_endpoint,
                         .attributes = static_cast<Byte>(usb::TransferType::interrupt),
                         .max_packet_size = status_packet_size,
                         .interval = 8},
      descriptor(uvc::class_endpoint, usb::TransferType::interrupt, Word{status_packet_size}));
  return bytes;
}

Bytes frame_descriptor(int subtype, Byte index, const Webcam::FrameSize& frame) {
  const std::uint32_t length = Webcam::buffer_size(frame.size);
  Bytes intervals;
  for (const int rate : frame.rates) {
    append(intervals, DoubleWord{Webcam::interval_of(rate)});
  }
  const auto bit_rate = [length](int rate) { return DoubleWord{std::uint64_t{8} * length * rate}; };
  return class_descriptor(subtype, index, Byte{0}, Word(frame.size.width), Word(frame.size.height),
                          bit_rate(frame.rates.back()), bit_rate(frame.rates.front()),
                          DoubleWord{length}, DoubleWord{Webcam::interval_of(frame.rates.front())},
                          static_cast<Byte>(frame.rates.size()), intervals);
}

Bytes format_descriptors(Byte index, const Webcam::Format& format) {
  const int subtype = traits_of(format.format).subtype;
  Bytes layout{0};  // MJPEG's samples have no fixed size
  if (format.format == uvc::Format::yuyv) {
    layout.assign(uvc::yuy2_guid.begin(), uvc::yuy2_guid.end());
    layout.push_back(16);
  }
  // The first frame is the default. There is no aspect ratio, interlace or copy protection.
  Bytes bytes = class_descriptor(subtype, index, static_cast<Byte>(format.frames.size()), layout,
                                 Byte{1}, DoubleWord{0});
  for (Byte number = 0; const Webcam::FrameSize& frame : format.frames) {
    append(bytes, frame_descriptor(subtype + 1, ++number, frame));
  }
  // Colour matching: the primaries and the transfer curve of BT.709, and the matrix of BT.601.
  append(bytes, class_descriptor(13, Bytes{1, 1, 4}));
  return bytes;
}

Bytes streaming_interface(const Webcam& webcam, usb::Speed speed) {
  Bytes formats;
  for (Byte index = 0; const Webcam::Format& format : webcam.formats) {
    append(formats, format_descriptors(++index, format));
  }
  const std::size_t count = webcam.formats.size();
  constexpr std::size_t header_length = 13;
  // Table 3-13: no still pictures, a button for general use, and no compression controls.
  const Bytes abilities = {Webcam::stream_endpoint, 0, Webcam::output_terminal, 0, 1, 1, 1};
  const auto interface = [](Byte alternate, Byte endpoints) {
    return video_interface(Webcam::streaming_interface, uvc::Subclass::streaming, alternate,
                           endpoints);
  };
  Bytes bytes;
  append(bytes, interface(0, webcam.bulk ? 1 : 0),
         class_descriptor(1, static_cast<Byte>(count), Word{header_length + count + formats.size()},
                          abilities, Bytes(count)),
         formats);
  const bool high = speed == usb::Speed::high;
  if (webcam.bulk) {
    append(bytes, EndpointDescriptor{.address = Webcam::stream_endpoint,
                                     .attributes = static_cast<Byte>(usb::TransferType::bulk),
                                     .max_packet_size = high ? Webcam::bulk_packet_size : 64U,
                                     .interval = 0});
    return bytes;
  }
  constexpr Byte asynchronous_isochronous = 0x05;
  constexpr unsigned longest_transaction = 1024;
  for (Byte alternate = 0; const unsigned size : Webcam::isochronous_sizes) {
    const unsigned more_transactions = (size - 1) / longest_transaction;
    if (size <= usb::largest_packet(speed)) {
      append(bytes, interface(++alternate, 1),
             EndpointDescriptor{
                 .address = Webcam::stream_endpoint,
                 .attributes = asynchronous_isochronous,
                 .max_packet_size = more_transactions << 11 | std::min(size, longest_transaction)});
    }
  }
  return bytes;
}

Bytes configuration(const Webcam& webcam, DescriptorType type, usb::Speed speed) {
  const Byte name = webcam.product_name.empty() ? 0 : product_string;
  Bytes body;
  append(body,
         descriptor(DescriptorType::interface_association, Webcam::control_interface, Byte{2},
                    uvc::video_class, uvc::Subclass::collection, Byte{0}, name),
         control_interface(webcam, name), streaming_interface(webcam, speed));
  Bytes bytes;
  append(bytes,
         ConfigurationDescriptor{.type = type,
                                 .total_length = sizeof(ConfigurationDescriptor) + body.size(),
                                 .interfaces = 2},
         body);
  return bytes;
}

/// `text` must be valid UTF-8.
Bytes utf16_of(std::string_view text) {
  Bytes units;
  for (std::size_t at = 0; at < text.size();) {
    const auto first = static_cast<Byte>(text[at++]);
    const int length = std::countl_one(first);
    std::uint32_t code = first & 0x7f >> length;
    for (int more = length - 1; more > 0 && at < text.size(); --more) {
      code = code << 6 | (text[at++] & 0x3f);
    }
    if (code > 0xffff) {
      append(units, Word{0xd800 | (code - 0x10000) >> 10});
      code = 0xdc00 | (code & 0x3ff);
    }
    append(units, Word{code});
  }
  return units;
}

}  // namespace

usb::Descriptors descriptors_of(const Webcam& webcam) {
  usb::Descriptors all{
      .speed = usb::Speed::high,
      .configuration = configuration(webcam, DescriptorType::configuration, usb::Speed::high)};
  const auto put = [&all](DescriptorType type, int index, Bytes bytes) {
    all.others[static_cast<int>(type) << 8 | index] = std::move(bytes);
  };
  const auto string = [&put](Byte index, const std::string& text) -> Byte {
    if (text.empty()) {
      return 0;
    }
    put(DescriptorType::string, index, descriptor(DescriptorType::string, utf16_of(text)));
    return index;
  };
  const DeviceDescriptor device{.usb_release = 0x0200,
                                .device_class = miscellaneous_class,
                                .subclass = common_subclass,
                                .protocol = association_protocol,
                                .max_packet_size_0 = 64,
                                .vendor = webcam.vendor,
                                .product = webcam.product,
                                .manufacturer_string = string(1, webcam.manufacturer),
                                .product_string = string(product_string, webcam.product_name),
                                .serial_number_string = string(3, webcam.serial)};
  append(all.device, device);
  const Word us_english = 0x0409;
  put(DescriptorType::string, 0, descriptor(DescriptorType::string, us_english));
  put(DescriptorType::device_qualifier, 0,
      descriptor(DescriptorType::device_qualifier, device.usb_release, device.device_class,
                 device.subclass, device.protocol, device.max_packet_size_0, device.configurations,
                 Byte{0}));
  put(DescriptorType::other_speed_configuration, 0,
      configuration(webcam, DescriptorType::other_speed_configuration, usb::Speed::full));
  return all;
}

}  // namespace ovcam::descriptors
