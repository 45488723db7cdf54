// A place where something passes between two parts of the camera, and a fault may alter it.
#pragma once

#include <functional>
#include <utility>
#include <vector>

namespace ovcam::emulator {

/// The base of an object that has taps, such as a fault.
class Tapper {
 public:
  virtual ~Tapper() = default;
};

/// A Tapper derives from one of these for each thing that it alters.
template <class Passing>
class Tap {
 public:
  virtual ~Tap() = default;
  virtual void tap(Passing& passing) = 0;
};

/// Neither function may be called while something passes.
class AnySeam {
 public:
  virtual ~AnySeam() = default;
  /// Takes the tap for what passes here, if it has one.
  virtual void offer(Tapper& tapper) = 0;
  virtual void withdraw(Tapper& tapper) = 0;
};

template <class Passing>
class Seam final : public AnySeam {
 public:
  void offer(Tapper& tapper) override {
    if (auto* tap = dynamic_cast<Tap<Passing>*>(&tapper)) {
      taps_.push_back(tap);
    }
  }
  void withdraw(Tapper& tapper) override {
    std::erase(taps_, dynamic_cast<Tap<Passing>*>(&tapper));
  }
  /// `receiver` comes after the taps, and replaces the one before it.
  void connect(std::function<void(Passing&)> receiver) { receiver_ = std::move(receiver); }
  [[nodiscard]] bool connected() const { return !taps_.empty() || receiver_; }

  /// Returns `passing` as the taps have left it, each in the order of its offer.
  Passing pass(Passing passing) const {
    for (Tap<Passing>* tap : taps_) {
      tap->tap(passing);
    }
    if (receiver_) {
      receiver_(passing);
    }
    return passing;
  }

 private:
  std::vector<Tap<Passing>*> taps_;
  std::function<void(Passing&)> receiver_;
};

}  // namespace ovcam::emulator
