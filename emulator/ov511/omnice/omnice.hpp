// The compression engine (datasheet, 2.2.3): reads a frame from the DRAM, strip by strip, and gives
// its blocks in stream order, compressed or raw.
//
// The datasheet speaks of a predictor. The stream that real decoders accept is a block transform.
#pragma once

#include <array>
#include <bitset>
#include <cstdint>

#include "emulator/core/register_file.hpp"
#include "emulator/ov511/dram.hpp"
#include "emulator/ov511/frame.hpp"
#include "emulator/ov511/omnice/block_coder.hpp"
#include "emulator/ov511/omnice/rate_control.hpp"

namespace ovcam::emulator::ov511 {

class OmniCe {
 public:
  OmniCe(const RegisterFile& registers, Dram& dram, Events& events)
      : registers_(registers), dram_(dram), events_(events) {}

  void table_written(std::uint8_t address);
  /// Follows a reset of the registers.
  void forget_tables() { loaded_.reset(); }

  /// Takes up the tables and enables, which then hold for the whole frame.
  void begin_frame(const Frame& frame);
  [[nodiscard]] std::size_t bytes_read() const { return bytes_read_; }
  [[nodiscard]] bool finished() const { return strips_read_ == frame_.layout.strips(); }
  /// How many of the frame's strips must be in the DRAM for the next read_strip().
  [[nodiscard]] int strips_needed() const;
  /// The bytes of the next strip, valid until the next call.
  ByteView read_strip();

  /// The fewest bytes that a strip of such a frame can take.
  [[nodiscard]] static int shortest_strip(const Frame& frame) {
    return frame.layout.blocks_per_strip() * (frame.compressed ? shortest_block : block_samples);
  }

 private:
  /// Walks one plane's blocks in raster order.
  struct PlaneCursor {
    ByteSpan Strip::* plane = nullptr;
    bool enabled = true;
    Shifts shifts{};
    int stride = 0;
    int rows_per_strip = 0;
    int blocks_per_row = 0;
    int rows = 0;
    int row = 0;
    int column = 0;
    const std::uint8_t* samples = nullptr;  // of the current row; null where it is mid-grey
    TermRow terms;
  };

  void set_up(PlaneCursor& channel, ByteSpan Strip::* plane);
  Shifts shifts_from(const BitField& table);
  [[nodiscard]] bool ends_like_padding(ByteView last_strip) const;
  void next_row(PlaneCursor& channel);
  std::uint8_t* write_block(PlaneCursor& channel, std::uint8_t* out);

  const RegisterFile& registers_;
  Dram& dram_;
  Events& events_;
  std::bitset<64> loaded_;
  Frame frame_;
  int strips_read_ = 0;
  std::size_t bytes_read_ = 0;
  PlaneCursor y_;
  PlaneCursor u_;
  PlaneCursor v_;
  RateControl rate_;
  Bytes output_;
};

}  // namespace ovcam::emulator::ov511
