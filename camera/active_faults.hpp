// The faults that are running in one camera, and how long each lasts.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "camera/timers.hpp"
#include "emulator/core/seam.hpp"
#include "faults/fault.hpp"

namespace ovcam::camera {

class ActiveFaults {
 public:
  /// What has come of one fault entry.
  struct Outcome {
    bool active = true;
    std::int64_t strikes = 0;
  };

  /// The request or packet that is being served, as the trace shows it. It may have no `key`.
  struct Target {
    std::string_view key;
    std::vector<emulator::Detail> details;
  };

  /// `camera` counts from 0, and adds to every seed.
  ActiveFaults(faults::Hardware hardware, Timers& timers, std::uint64_t seed, int camera);

  /// Before any fault starts.
  void add_seams(const std::vector<emulator::AnySeam*>& seams) {
    seams_.insert(seams_.end(), seams.begin(), seams.end());
  }

  /// `index` and `line` are its entry's. `spec` must outlive this object.
  void start(const faults::FaultSpec& spec, std::size_t index, int line, TimeBase base);
  /// Null ends them all.
  void clear(const faults::FaultType* type);
  /// Ends those that last until this.
  void end_at(faults::Until event);
  /// Takes the faults that have ended off their seams. Not while anything passes through one.
  void sweep();

  /// A fault that is at no seam and never strikes.
  [[nodiscard]] std::unique_ptr<faults::Fault> make_inactive(const faults::FaultSpec& spec) const;

  /// Of the entries that have started, by index.
  [[nodiscard]] const std::map<std::size_t, Outcome>& outcomes() const { return outcomes_; }
  /// The indexes of those that have not ended.
  [[nodiscard]] std::vector<std::size_t> active() const;
  [[nodiscard]] std::int64_t fired() const { return fired_; }

  std::function<void(Target&)> describe_target;

 private:
  struct Running {
    const faults::FaultSpec& spec;
    std::size_t index;
    int line;
    std::uint64_t order;
    std::optional<std::int64_t> count;
    Random chance;
    Outcome& outcome;
    std::unique_ptr<faults::Fault> fault;
  };
  using Key = std::pair<const faults::FaultType*, std::uint64_t>;

  [[nodiscard]] Random sequence(const faults::FaultSpec& spec, std::size_t index,
                                unsigned which) const;
  bool strike(Running& running);
  void end(Running& running);
  void announce(const Running& running, std::string_view phase) const;

  faults::Hardware hardware_;
  Timers& timers_;
  std::uint64_t seed_;
  int camera_;
  std::vector<emulator::AnySeam*> seams_;
  std::map<Key, Running> running_;
  std::vector<Key> ended_;
  std::map<std::size_t, Outcome> outcomes_;
  std::uint64_t started_ = 0;
  std::int64_t fired_ = 0;
};

}  // namespace ovcam::camera
