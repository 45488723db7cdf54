// Makes scenes from their descriptions, and joins them with cuts and fades.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "scenes/scene.hpp"
#include "scenes/spec.hpp"

namespace ovcam::scenes {

/// One scene from time 0 on. Returns at once: files load in the background.
[[nodiscard]] std::unique_ptr<Scene> make_scene(const Spec& spec, Size size, std::uint64_t seed);

/// A call of Sequence::cut().
struct Cut {
  /// Counts from 1.
  std::uint64_t number = 0;
  std::shared_ptr<const Spec> spec;
  Time start{0};
  Time fade{0};
};

/// A scene that a timeline steers. It is black until the first cut. One thread uses it.
class Sequence final : public Scene {
 public:
  /// Its scenes count in pixels of `size`, also after resize().
  Sequence(Size size, std::uint64_t seed);
  ~Sequence() override;

  /// Changes to `spec`, whose own time starts at `now`, over `fade`. It costs next to nothing: a
  /// scene is made only if ready() or render() comes to need it.
  void cut(std::shared_ptr<const Spec> spec, Time now, Time fade = {});

  /// Announces the timeline's next cut, in place of any announced before, so that its files load
  /// ahead of time. From `due` on, ready() also waits for them. It changes no picture.
  void prepare(std::shared_ptr<const Spec> spec, Time due = Time::max());

  /// The cuts that may still show, oldest first. Another Sequence that makes them looks the same.
  [[nodiscard]] std::vector<Cut> cuts() const;

  const Picture& render(Time time) override;
  bool ready(Time time) override;
  /// For the scene of the last cut. Throws InputError if that cannot be made.
  void open() override;
  void resize(Size size) override;

  /// Why a file failed after it had passed its check, as when it was deleted or is corrupt further
  /// on. The failure has been logged, and the scene showed black in the file's place.
  [[nodiscard]] std::optional<std::string> failure() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace ovcam::scenes
