// Faults inside the bridge, its DRAM and the sensor.
#include <utility>

#include "emulator/board/usb_bridge.hpp"
#include "faults/fault.hpp"
#include "faults/groups.hpp"

namespace ovcam::faults {
namespace {

using emulator::DramWrite;
using emulator::FrameAdmission;

class DramStuckBit : public Fault, public Tap<FrameAdmission>, public Tap<DramWrite> {
 public:
  using Fault::Fault;

  void tap(FrameAdmission& frame) override { damaging_ = !frame.overflow && strike(); }
  void tap(DramWrite& write) override {
    if (!damaging_) {
      return;
    }
    const std::size_t line = number("bit");
    const unsigned mask = 1U << line % 8;
    const unsigned level = number("value") != 0 ? mask : 0;
    // Lines 0 to 7 carry the bytes at even addresses.
    for (std::size_t at = (write.address + line / 8) % 2; at < write.bytes.size(); at += 2) {
      write.bytes[at] = (write.bytes[at] & ~mask) | level;
    }
  }
  [[nodiscard]] bool unfinished() const override { return damaging_; }

 private:
  bool damaging_ = false;
};

struct DramOverflow : Fault, Tap<FrameAdmission> {
  using Fault::Fault;
  void tap(FrameAdmission& frame) override { frame.overflow = frame.overflow || strike(); }
};

class StuckRegister : public Fault, public Tap<RegisterWrite>, public Tap<Turn> {
 public:
  using Fault::Fault;

  void start() override {
    stuck_ = spec().get<std::int64_t>("value").value_or(registers().peek(target_.address));
    // `count` and `probability` are of writes, so only a fault with neither strikes for this.
    if (spec().count || spec().probability < 1) {
      registers().poke(target_.address, with_stuck_bits(registers().peek(target_.address)));
    } else {
      restore();
    }
  }
  void tap(RegisterWrite& write) override {
    if (write.target == target_ && strike()) {
      write.value = with_stuck_bits(write.value);
    }
  }
  void tap(Turn& /*unused*/) override {
    if (!spec().count && spec().probability >= 1) {
      restore();
    }
  }

 private:
  /// A reset does not free the bits.
  void restore() {
    const std::uint8_t value = registers().peek(target_.address);
    if (value != with_stuck_bits(value) && strike()) {
      registers().poke(target_.address, with_stuck_bits(value));
    }
  }
  [[nodiscard]] emulator::RegisterFile& registers() const {
    return hardware().registers(target_.chip);
  }
  [[nodiscard]] std::uint8_t with_stuck_bits(std::uint8_t value) const {
    return (value & ~mask_) | (stuck_ & mask_);
  }

  RegisterRef target_ = spec().value<RegisterRef>("register");
  std::uint8_t mask_ = number("mask");
  std::uint8_t stuck_ = 0;
};

struct BrownOut : Fault, Tap<Turn> {
  using Fault::Fault;
  void start() override {
    if (strike()) {
      hardware().bridge.brown_out();
    }
  }
  void tap(Turn& /*unused*/) override { start(); }
};

struct DeadPixels : Fault, Tap<emulator::sensor::Output> {
  using Fault::Fault;
  void tap(emulator::sensor::Output& output) override {
    Plane& luma = output.picture->y;
    if (luma.samples().empty() || !strike()) {
      return;
    }
    const auto value = static_cast<std::uint8_t>(number("value"));
    Random places = random();  // a copy, so that every frame has the same
    for (std::int64_t left = number("pixels"); left > 0; --left) {
      const std::uint32_t y = places.below(luma.height());
      luma.row(y)[places.below(luma.width())] = value;
    }
  }
};

class SensorFrozen : public Fault, public Tap<emulator::sensor::Output> {
 public:
  using Fault::Fault;
  void tap(emulator::sensor::Output& output) override {
    // The first frame is the one that then repeats.
    if (std::exchange(has_frame_, true) && strike()) {
      output.repeat_last = true;
    }
  }

 private:
  bool has_frame_ = false;
};

struct VsyncLost : Fault, Tap<emulator::sensor::FieldTiming> {
  using Fault::Fault;
  void tap(emulator::sensor::FieldTiming& field) override {
    if (field.vsync && strike()) {
      field.vsync = false;
    }
  }
};

}  // namespace

std::vector<FaultType> chip_faults() {
  return {
      {.name = "dram-stuck-bit",
       .seam = "chips",
       .unit = "frames",
       .summary = "One of the DRAM's 16 data lines is stuck, for every second sample",
       .needs = SeamKind::dram,
       .parameters = {integer_parameter("bit", 0, 15, 6, "The data line"),
                      integer_parameter("value", 0, 1, 1, "The level at which it is stuck")},
       .make = make_fault<DramStuckBit>,
       .time_base = TimeBase::stream},
      {.name = "dram-overflow",
       .seam = "chips",
       .unit = "frames",
       .summary = "The frame is lost in the DRAM, and none of it is sent",
       .needs = SeamKind::dram,
       .make = make_fault<DramOverflow>,
       .time_base = TimeBase::stream},
      {.name = "stuck-register",
       .seam = "chips",
       .unit = "writes",
       .summary = "Bits of a register keep their value, whatever is written",
       .parameters = {{.name = "register",
                       .type = ParameterType::any_register,
                       .help = "The register, of the bridge or the sensor. Name one for the OV528, "
                               "whose firmware never writes the default",
                       .fallback = RegisterRef{RegisterOwner::bridge, 0x78}},
                      integer_parameter("value", 0, 0xff, std::nullopt,
                                        "The value that it keeps; without it, the one that it has"),
                      integer_parameter("mask", 1, 0xff, 0xff, "The bits that are stuck")},
       .make = make_fault<StuckRegister>,
       .acts_at_start = true},
      {.name = "brown-out",
       .seam = "chips",
       .unit = "resets",
       .summary = "Both chips go back to their power-on state, and the host is not told. It "
                  "happens once; with `count`, `for` or `probability`, at each request and packet",
       .make = make_fault<BrownOut>,
       .default_count = 1},
      {.name = "dead-pixels",
       .seam = "chips",
       .unit = "frames",
       .summary = "Pixels at places that the seed decides have a fixed brightness",
       .parameters = {integer_parameter("pixels", 1, 100'000, 200, "How many"),
                      integer_parameter("value", 0, 0xff, 0, "Their luma: 0 is dead, 255 hot")},
       .make = make_fault<DeadPixels>,
       .time_base = TimeBase::stream},
      {.name = "sensor-frozen",
       .seam = "chips",
       .unit = "frames",
       .summary = "The sensor's next frame repeats, with its stamp",
       .make = make_fault<SensorFrozen>,
       .time_base = TimeBase::stream},
      {.name = "vsync-lost",
       .seam = "chips",
       .unit = "frames",
       .summary = "The sensor gives no VSYNC, so the bridge never sees the frame begin",
       .make = make_fault<VsyncLost>,
       .time_base = TimeBase::stream},
  };
}

}  // namespace ovcam::faults
