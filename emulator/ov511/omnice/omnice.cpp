#include "emulator/ov511/omnice/omnice.hpp"

#include <algorithm>

#include "emulator/ov511/fields.hpp"
#include "emulator/ov511/rules.hpp"

namespace ovcam::emulator::ov511 {
namespace {

constexpr std::uint8_t mid_grey = 128;

std::uint8_t* copy_block(const std::uint8_t* top_left, int stride, std::uint8_t* out) {
  for (int y = 0; y < block_side; ++y) {
    out = std::copy_n(top_left + y * stride, block_side, out);
  }
  return out;
}

}  // namespace

void OmniCe::table_written(std::uint8_t address) {
  loaded_.set(address - field::lt_y.address);
}

void OmniCe::begin_frame(const Frame& frame) {
  frame_ = frame;
  strips_read_ = 0;
  bytes_read_ = 0;
  set_up(y_, &Strip::y);
  if (frame.layout.has_chroma()) {
    set_up(u_, &Strip::u);
    set_up(v_, &Strip::v);
  }
  rate_.begin_frame(frame.layout.blocks());
  output_.resize(
      std::max<std::size_t>(output_.size(), frame.layout.blocks_per_strip() * longest_block));
}

void OmniCe::set_up(PlaneCursor& channel, ByteSpan Strip::* plane) {
  const Layout& layout = frame_.layout;
  const bool is_luma = plane == &Strip::y;
  channel.plane = plane;
  channel.stride = is_luma ? layout.luma_stride() : layout.chroma_stride();
  channel.rows_per_strip = is_luma ? layout.strip_lines() / block_side : 1;
  channel.blocks_per_row = is_luma ? layout.size.width / block_side : layout.segments_per_strip();
  channel.rows = is_luma ? layout.size.height / block_side : layout.strips();
  channel.row = -1;
  channel.column = channel.blocks_per_row;
  channel.enabled = !frame_.compressed || registers_.is_set(is_luma ? field::y_en : field::uv_en);
  const bool uses_table = frame_.compressed && channel.enabled &&
                          registers_.is_set(is_luma ? field::lten_y : field::lten_uv);
  channel.shifts = uses_table ? shifts_from(is_luma ? field::lt_y : field::lt_uv) : Shifts{};
}

Shifts OmniCe::shifts_from(const BitField& table) {
  Shifts shifts{};
  int unwritten = 0;
  for (int i = 0; i < field::table_length; ++i) {
    const auto address = static_cast<std::uint8_t>(table.address + i);
    shifts.at(2 * i) = registers_.peek(address) & 0x0f;
    shifts.at(2 * i + 1) = registers_.peek(address) >> 4;
    unwritten += loaded_.test(address - field::lt_y.address) ? 0 : 1;
  }
  if (unwritten > 0) {
    events_.report(rule::tables_not_loaded,
                   "{} is enabled, but {} of its bytes were never written, so no decoder matches "
                   "it; write 0x{:02x} to 0x{:02x} after the last reset of the registers",
                   table.name, unwritten, table.address, table.address + field::table_length - 1);
  }
  return shifts;
}

// Luma blocks are not those of a segment's area but simply the next in raster order. Where the
// width is no whole number of segments, they therefore run ahead of the chroma.
int OmniCe::strips_needed() const {
  const Layout& layout = frame_.layout;
  const int luma_blocks =
      (strips_read_ + 1) * layout.segments_per_strip() * layout.traits().luma_blocks;
  const int last_row = (luma_blocks - 1) / y_.blocks_per_row;
  return std::min(last_row / y_.rows_per_strip + 1, layout.strips());
}

ByteView OmniCe::read_strip() {
  const Layout& layout = frame_.layout;
  const int luma_blocks = layout.traits().luma_blocks;
  const bool has_chroma = layout.has_chroma();
  std::uint8_t* out = output_.data();
  std::uint8_t* last_block = out;
  for (int segments = layout.segments_per_strip(); segments > 0; --segments) {
    if (has_chroma) {
      out = write_block(u_, out);
      out = write_block(v_, out);
    }
    for (int block = 0; block < luma_blocks; ++block) {
      last_block = out;
      out = write_block(y_, out);
    }
  }
  ++strips_read_;
  if (finished() && frame_.compressed && ends_like_padding({output_.data(), out})) {
    add_tail(y_.terms, y_.column - 1);
    out = code_block(y_.terms, y_.column - 1, last_block);
  }
  const ByteSpan bytes(output_.data(), out);
  bytes_read_ += bytes.size();
  if (!frame_.compressed) {
    // Zeros would look like a marker or like padding.
    for (std::uint8_t& sample : bytes) {
      sample = std::max<std::uint8_t>(sample, 1);
    }
  }
  return bytes;
}

// Zeros at the end of the last block, alone in their run of 32 bytes, would be deleted with it.
bool OmniCe::ends_like_padding(ByteView last_strip) const {
  const std::size_t tail = (sof_length + bytes_read_ + last_strip.size()) % padding_run;
  return tail > 0 && tail <= last_strip.size() &&
         std::ranges::count(last_strip.last(tail), 0) == std::ssize(last_strip.last(tail));
}

void OmniCe::next_row(PlaneCursor& channel) {
  channel.column = 0;
  if (++channel.row >= channel.rows || !channel.enabled) {
    channel.samples = nullptr;
    channel.terms = {};
    return;
  }
  const Strip strip =
      dram_.strip(frame_.layout, frame_.first_strip + channel.row / channel.rows_per_strip);
  channel.samples =
      &(strip.*channel.plane)[channel.row % channel.rows_per_strip * block_side * channel.stride];
  if (frame_.compressed) {
    transform_blocks(channel.samples, channel.stride, channel.blocks_per_row, channel.shifts,
                     rate_.dead_zone(), channel.terms);
  }
}

std::uint8_t* OmniCe::write_block(PlaneCursor& channel, std::uint8_t* out) {
  if (channel.column == channel.blocks_per_row) {
    next_row(channel);
  }
  const int block = channel.column++;
  if (frame_.compressed) {
    std::uint8_t* const end = code_block(channel.terms, block, out);
    rate_.block_written(static_cast<int>(end - out));
    return end;
  }
  return channel.samples == nullptr
             ? std::fill_n(out, block_samples, mid_grey)
             : copy_block(channel.samples + block * block_side, channel.stride, out);
}

}  // namespace ovcam::emulator::ov511
