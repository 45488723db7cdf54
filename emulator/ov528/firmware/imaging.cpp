#include "emulator/ov528/firmware/imaging.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "emulator/ov528/firmware/rules.hpp"

namespace ovcam::emulator::ov528 {
namespace {

using SpecialControl = std::array<std::uint8_t, 6>;

struct Geometry {
  bool quarter = false;
  /// Down-sampling by 2 to this power. Without it the special scaler takes the whole frame.
  std::optional<int> halvings;
  Size margin;
};

/// Plain down-sampling, of a window in the middle that has most of the frame, if there is one.
Geometry geometry_for(Size size, Size array) {
  for (const int shrink : {1, 2}) {
    const int frame_width = array.width / shrink;
    for (const int halvings : {2, 1, 0}) {
      const Size window = {size.width << halvings, size.height << halvings};
      if (3 * size.width == 4 * size.height && window.width <= frame_width &&
          5 * window.width > 4 * frame_width) {
        return {shrink == 2,
                halvings,
                {(array.width - shrink * window.width) / 2,
                 (array.height - shrink * window.height) / 2}};
      }
    }
  }
  return {};
}

/// The datasheet has no values for 128 pixels, which take those for 160.
SpecialControl special_control_for(Size size, Size array, const Geometry& geometry) {
  if (geometry.halvings) {
    return {0x80, 0x80, 0x80, 0x00, 0x00, 0x00};
  }
  if (size.width > 80) {
    return {0x40, 0x00, 0x44, 0x44, 0x13, 0x13};
  }
  return array.width == 640 ? SpecialControl{0x20, 0x00, 0x22, 0x22, 0x13, 0x13}
                            : SpecialControl{0x3a, 0x2e, 0x38, 0xe3, 0x13, 0x13};
}

void write_run(Chip& chip, std::uint8_t first, ByteView values) {
  for (const std::uint8_t value : values) {
    chip.write(first++, value);
  }
}

ByteView jpeg_header(const Dialect& dialect) {
  // The last byte is a fill byte, since the buffer is written two bytes at a time.
  static constexpr auto bytes =
      std::to_array<std::uint8_t>({0xff, 0xd8, 0xff, 0xe0, 0x00, 0x11, 'J', 'F', 'I', 'F', 0,
                                   1,    2,    3,    4,    5,    6,    7,   8,   9,   10,  0xff});
  return ByteView(bytes).first(dialect.has_app0 ? bytes.size() : 2);
}

}  // namespace

void Imaging::start() {
  // BT.601 in 64ths: 1.402, -0.714, -0.344 and 1.772. The reset values repeat one row thrice.
  constexpr auto matrix = std::to_array<std::uint8_t>(
      {0x40, 0x5a, 0x00, 0x00, 0x40, 0xd2, 0xea, 0x00, 0x40, 0x00, 0x71, 0x00});
  constexpr unsigned sccb_at_400_khz = 59;
  write_run(chip_, field::matrix, matrix);
  chip_.write(field::jphs, jpeg_header(dialect_).size());
  chip_.write(field::sscs, sccb_at_400_khz);
  chip_.write(field::gpio1w, field::sensor_reset_pin);
  chip_.write(field::gpio1w, 0);
  previewing_.reset();
  loaded_quality_ = 0;
  sensor.forget();
  sensor.setup = {};
  try {
    sensor.prepare();
  } catch (const NakError&) {
    // The first command that needs the sensor tries again, and tells the host.
  }
}

void Imaging::configure(const PictureFormat& format) {
  stop_preview();
  set_geometry(format.size);
  if (format.encoding != serial::Encoding::jpeg) {
    set_color(format.encoding);
  }
}

TakenPicture Imaging::take(const PictureFormat& format, Memory memory, int skipped_frames) {
  TakenPicture picture{.format = format,
                       .memory = memory,
                       .without_shutter = memory == Memory::live && previewing_ == format};
  if (!picture.without_shutter) {
    configure(format);
  }
  select(memory);
  if (format.encoding == serial::Encoding::jpeg) {
    picture.length = take_jpeg(format.size, skipped_frames);
  } else {
    previewing_ = format;
    capture(field::preview, field::preview_start, skipped_frames);
    picture.length = format.size.width * format.size.height *
                     serial::traits_of(format.encoding).bits_per_pixel / 8;
    if (memory == Memory::snapshot) {
      stop_preview();
    }
  }
  picture.ready_at = chip_.picture_ready_at();
  return picture;
}

void Imaging::stop_preview() {
  if (previewing_) {
    chip_.write(field::preview, 0);
    previewing_.reset();
  }
}

void Imaging::select(Memory memory) {
  const BitField& bit = memory == Memory::live ? field::live_select : field::snapshot_select;
  const unsigned both = field::live_select.mask() | field::snapshot_select.mask();
  const std::uint8_t before = chip_.registers().peek(bit.address);
  if ((before & both) != bit.mask()) {
    chip_.write(bit.address, (before & ~both) | bit.mask());
  }
}

void Imaging::set_geometry(Size size) {
  const Size array = sensor.prepare();
  if (size.width > array.width) {
    throw NakError{
        Nak::up_scale, &rule::bad_parameter,
        fmt::format("the sensor has only {}x{} pixels; ask for a smaller size than {}x{}",
                    array.width, array.height, size.width, size.height)};
  }
  const Geometry geometry = geometry_for(size, array);
  // The sensor cuts the margin, not HSB and VSB, so that the stamp stays in the picture.
  sensor.set_window(geometry.quarter, geometry.margin);
  chip_.write(field::hpl, size.width / 4);
  chip_.write(field::vpl, size.height / 4);
  chip_.write(field::down_sampling, geometry.halvings.value_or(0));
  write_run(chip_, field::spc0.address, special_control_for(size, array, geometry));
}

void Imaging::set_color(serial::Encoding encoding) {
  constexpr BitField conversion{field::color.address, "", field::color.high, 0};
  constexpr std::array<unsigned, 8> by_type = {0x00, 0x01, 0x02, 0x10, 0x14, 0x18, 0x00, 0x1c};
  chip_.write(conversion, by_type.at(static_cast<std::size_t>(encoding) - 1));
}

std::uint8_t Imaging::capture(const BitField& trigger, unsigned value, int skipped_frames) {
  do {
    const int counted = std::min<int>(skipped_frames, field::discard_count.mask());
    chip_.write(field::discard_count.address, field::discard_enable.with(1) | counted);
    skipped_frames -= counted;
  } while (skipped_frames > 0);
  chip_.write(trigger, value);
  const std::uint8_t interrupts = chip_.read(field::int0s);
  if (trigger.address == field::jpc.address) {
    chip_.write(field::jpc, field::jpeg_stop);
  }
  if (field::image_started.of(interrupts) == 0) {
    stop_preview();
    throw NakError{.code = Nak::not_ready, .reason = "the sensor begins no frame"};
  }
  return interrupts;
}

std::size_t Imaging::take_jpeg(Size size, int skipped_frames) {
  // The datasheet has a quality for each size. In a small picture a block covers much.
  constexpr int small_quality = 85;
  chip_.write(field::block_count, blocks_in(size, dialect_.chroma));
  for (int quality = size.width < 320 ? small_quality : dialect_.quality; quality > 0;
       quality = quality * 2 / 3) {
    load_tables(quality);
    if (field::overflowed.of(capture(field::jpc, field::jpeg_encode, skipped_frames)) == 0) {
      const ByteView header = jpeg_header(dialect_);
      chip_.write(field::buffer_address, 0);
      for (std::size_t at = 0; at < header.size(); at += 2) {
        chip_.write(field::buffer_data, header[at] << 8 | header[at + 1]);
      }
      return 4 * chip_.read(field::jpeg_size);
    }
  }
  throw NakError{.code = Nak::jpeg_too_large, .reason = "the JPEG fits the buffer at no quality"};
}

void Imaging::load_tables(int quality) {
  if (quality == loaded_quality_) {
    return;
  }
  chip_.write(field::jpc, field::jpeg_update_tables);
  chip_.write(field::jpqta, 0);
  for (const std::uint8_t entry : tables_of_quality(quality)) {
    chip_.write(field::jpqtw, entry);
  }
  loaded_quality_ = quality;
}

}  // namespace ovcam::emulator::ov528
