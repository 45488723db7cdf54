// Faults of the bus between the bridge and the sensor.
#include "faults/fault.hpp"
#include "faults/groups.hpp"

namespace ovcam::faults {
namespace {

using emulator::sccb::WireState;

template <bool WireState::* trouble>
struct WireFault : Fault, Tap<WireState> {
  using Fault::Fault;
  void tap(WireState& wire) override {
    if (!wire.busy && !(wire.*trouble) && strike()) {
      wire.*trouble = true;
    }
  }
};

class BusyBus : public Fault, public Tap<WireState> {
 public:
  using Fault::Fault;
  void tap(WireState& wire) override {
    if (!wire.retry) {
      holding_ = !wire.busy && strike();
    }
    wire.busy = wire.busy || holding_;
  }
  /// A counted cycle waits for its abort. Any other goes on when the fault ends.
  [[nodiscard]] bool unfinished() const override { return holding_ && spec().count; }

 private:
  bool holding_ = false;
};

struct StaleData : WireFault<&WireState::stale_data> {
  using WireFault::WireFault;
  void tap(WireState& wire) override {
    if (wire.reading) {
      WireFault::tap(wire);
    }
  }
};

struct SensorMissing : WireFault<&WireState::no_acknowledge>, Tap<emulator::sensor::FieldTiming> {
  using WireFault::tap;
  using WireFault::WireFault;
  void tap(emulator::sensor::FieldTiming& field) override {
    // `count` is of cycles, so a field spends none of it.
    if (spec().count || strike()) {
      field.vsync = false;
    }
  }
};

struct SensorWrongId : Fault, Tap<RegisterRead> {
  using Fault::Fault;
  void tap(RegisterRead& read) override {
    constexpr RegisterRef high{RegisterOwner::sensor, 0x1c};
    constexpr RegisterRef low{RegisterOwner::sensor, 0x1d};
    if ((read.target == high || read.target == low) && strike()) {
      read.value = static_cast<std::uint8_t>(number("id") >> (read.target == high ? 8 : 0));
    }
  }
};

template <class Kind>
FaultType sccb_fault(std::string_view name, std::string_view summary,
                     const std::vector<Parameter>& parameters = {}) {
  return {.name = name,
          .seam = "SCCB",
          .unit = "cycles",
          .summary = summary,
          .needs = SeamKind::sccb,
          .parameters = parameters,
          .make = make_fault<Kind>};
}

}  // namespace

std::vector<FaultType> sccb_faults() {
  return {
      with_error(sccb_fault<WireFault<&WireState::no_acknowledge>>(
          "sccb-nack", "The sensor does not hear the cycle, and gives no acknowledge")),
      with_error(sccb_fault<BusyBus>(
          "sccb-busy",
          "The cycle cannot start, and the bridge stays busy until an abort; without `count`, at "
          "most until the fault ends")),
      with_error(sccb_fault<WireFault<&WireState::timeout>>(
          "sccb-timeout", "The cycle ends with the bridge's time-out, and has no effect")),
      sccb_fault<StaleData>("sccb-stale-data", "A read cycle gives the byte of the read before"),
      with(&FaultType::acts_at_start,
           with_error(sccb_fault<SensorMissing>(
               "sensor-missing", "The sensor acknowledges no cycle and gives no picture"))),
      sccb_fault<SensorWrongId>(
          "sensor-wrong-id", "A read of the manufacturer's ID (0x1c, 0x1d) gives another",
          {integer_parameter("id", 0, 0xffff, 0x1234, "The ID, in place of 0x7fa2")}),
  };
}

}  // namespace ovcam::faults
