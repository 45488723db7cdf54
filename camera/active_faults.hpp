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

class AnySite {
 public:
  virtual ~AnySite() = default;
  /// `order` rises with each fault that starts.
  virtual void offer(std::uint64_t order, faults::Fault& fault) = 0;
  virtual void withdraw(std::uint64_t order) = 0;
};

class ActiveFaults {
 public:
  /// What has come of one fault entry.
  struct Outcome {
    bool active = true;
    std::int64_t strikes = 0;
  };

  ActiveFaults(faults::Hardware hardware, Timers& timers, std::uint64_t seed);

  /// Before any fault starts.
  void add_site(AnySite& site) { sites_.push_back(&site); }

  /// `index` and `line` are its entry's. `spec` must outlive this object.
  void start(const faults::FaultSpec& spec, std::size_t index, int line, TimeBase base);
  /// Null ends them all.
  void clear(const faults::FaultType* type);
  /// Takes the faults that have ended out of their sites. Not while anything passes through one.
  void sweep();

  /// A fault that is in no site and never strikes.
  [[nodiscard]] std::unique_ptr<faults::Fault> rehearse(const faults::FaultSpec& spec) const;

  /// Of the entries that have started, by index.
  [[nodiscard]] const std::map<std::size_t, Outcome>& outcomes() const { return outcomes_; }
  /// The indexes of those that have not ended.
  [[nodiscard]] std::vector<std::size_t> active() const;
  [[nodiscard]] std::int64_t fired() const { return fired_; }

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

  bool strike(Running& running);
  void end(Running& running);
  void announce(const Running& running, std::string_view phase) const;

  faults::Hardware hardware_;
  Timers& timers_;
  std::uint64_t seed_;
  std::vector<AnySite*> sites_;
  std::map<Key, Running> running_;
  std::vector<Key> ended_;
  std::map<std::size_t, Outcome> outcomes_;
  std::uint64_t started_ = 0;
  std::int64_t fired_ = 0;
};

/// A place where `Passing` passes the faults that tap it, in the order in which they started.
template <class Passing>
class Site final : public AnySite {
 public:
  /// It keeps `seam` connected just while a fault taps it.
  explicit Site(ActiveFaults& faults, emulator::Seam<Passing>* seam = nullptr) : seam_(seam) {
    faults.add_site(*this);
  }
  Site(const Site&) = delete;
  Site& operator=(const Site&) = delete;

  void pass(Passing& passing) const {
    for (const auto& [order, tap] : taps_) {
      tap->tap(passing);
    }
  }
  void pass(Passing&& passing) const { pass(passing); }
  [[nodiscard]] bool tapped() const { return !taps_.empty(); }

  void offer(std::uint64_t order, faults::Fault& fault) override {
    if (auto* tap = dynamic_cast<faults::Tap<Passing>*>(&fault)) {
      taps_.emplace(order, tap);
      if (seam_ != nullptr && !seam_->connected()) {
        seam_->connect([this](Passing& passing) { pass(passing); });
      }
    }
  }
  void withdraw(std::uint64_t order) override {
    if (taps_.erase(order) != 0 && taps_.empty() && seam_ != nullptr) {
      seam_->disconnect();
    }
  }

 private:
  emulator::Seam<Passing>* seam_;
  std::map<std::uint64_t, faults::Tap<Passing>*> taps_;
};

}  // namespace ovcam::camera
