// A fault that is running, and the places where it can strike.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <utility>

#include "emulator/board/board.hpp"
#include "emulator/board/bridge.hpp"
#include "faults/catalogue.hpp"
#include "support/random.hpp"

namespace ovcam::faults {

using emulator::Tap;

/// The cable to the host.
struct Cable {
  /// The present connection is lost, even if the plug is back in.
  bool cut = false;
  /// The number of faults that keep the plug out.
  int held_out = 0;
};

/// The parts of a camera that any fault may reach.
struct Hardware {
  emulator::Board& board;
  emulator::Bridge& bridge;
  Cable& cable;

  [[nodiscard]] emulator::RegisterFile& registers(RegisterOwner chip) const {
    return chip == RegisterOwner::bridge ? bridge.registers() : board.sensor.registers();
  }
};

struct FaultContext {
  const FaultSpec& spec;
  Hardware hardware;
  /// The entry's own sequence, so that one fault's draws never move another's.
  Random random;
  /// See Fault::strike().
  std::function<bool()> strike;
  std::function<void()> finish;
};

/// A fault also derives from a Tap for each thing that it alters. Its constructor changes nothing.
class Fault : public emulator::Tapper {
 public:
  explicit Fault(FaultContext context) : context_(std::move(context)) {}

  virtual void start() {}
  virtual void stop() {}
  /// True while its last strike has yet to play out, which keeps it in place past its end.
  [[nodiscard]] virtual bool unfinished() const { return false; }

 protected:
  /// Asks whether to strike at this chance, and counts it. False once the fault has ended.
  [[nodiscard]] bool strike() const { return context_.strike(); }
  /// Ends the fault, because the host or the scenario has cured it.
  void finish() const { context_.finish(); }

  [[nodiscard]] const FaultSpec& spec() const { return context_.spec; }
  [[nodiscard]] const Hardware& hardware() const { return context_.hardware; }
  [[nodiscard]] Random& random() { return context_.random; }

  [[nodiscard]] std::int64_t number(std::string_view name) const {
    return spec().value<std::int64_t>(name);
  }

 private:
  FaultContext context_;
};

// What passes in every camera, beside the types of the board's own seams.

/// The camera is about to serve a request or a packet.
struct Turn {};

struct RegisterWrite {
  RegisterRef target;
  std::uint8_t& value;
};

struct RegisterRead {
  RegisterRef target;
  std::uint8_t& value;
};

template <class Kind>
std::unique_ptr<Fault> make_fault(const FaultContext& context) {
  return std::make_unique<Kind>(context);
}

}  // namespace ovcam::faults
