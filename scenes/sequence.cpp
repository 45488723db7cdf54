#include "scenes/sequence.hpp"

#include <mutex>
#include <utility>
#include <vector>

#include "scenes/composition.hpp"
#include "scenes/loader.hpp"
#include "support/error.hpp"
#include "support/log.hpp"

namespace ovcam::scenes {
namespace {

/// Keeps and logs the first failure. A broken video would repeat its own with every frame.
class FirstFailure {
 public:
  void report(const std::string& reason) {
    const std::scoped_lock lock(mutex_);
    if (!reason_) {
      reason_ = reason;
      if (is_logged_) {
        log::error("{}; black is shown in its place", reason);
      }
    }
  }

  void set_logged(bool is_logged) {
    const std::scoped_lock lock(mutex_);
    is_logged_ = is_logged;
  }

  std::optional<std::string> reason() {
    const std::scoped_lock lock(mutex_);
    return reason_;
  }

 private:
  std::mutex mutex_;
  std::optional<std::string> reason_;
  bool is_logged_ = true;
};

struct Shot : Cut {
  std::unique_ptr<Scene> scene;

  [[nodiscard]] Time own_time(Time time) const { return std::max(time - start, Time{0}); }
  [[nodiscard]] bool hides_all_at(Time time) const { return time - start >= fade; }
};

}  // namespace

struct Sequence::State {
  /// Fades may overlap. Past this many scenes at once, the oldest is dropped.
  static constexpr std::size_t max_shots = 4;

  [[nodiscard]] std::unique_ptr<Scene> load(std::shared_ptr<const Spec> spec) const {
    return load_scene(std::move(spec), layout, size, seed,
                      [failure = failure](const std::string& why) { failure->report(why); });
  }

  /// The shots that show at `time`, back to front. A camera may ask for a time just before a cut.
  std::span<Shot> visible(Time time) {
    auto end = shots.end();
    while (end - 1 != shots.begin() && (end - 1)->start > time) {
      --end;
    }
    auto begin = end - 1;
    while (begin != shots.begin() && !begin->hides_all_at(time)) {
      --begin;
    }
    return {begin, end};
  }

  Size layout;
  Size size;
  std::uint64_t seed;
  std::shared_ptr<FirstFailure> failure = std::make_shared<FirstFailure>();
  std::vector<Shot> shots;
  Picture mixed;

  std::shared_ptr<const Spec> next_spec;
  std::unique_ptr<Scene> next_scene;
  Time next_due = Time::max();
};

Sequence::Sequence(Size size, std::uint64_t seed)
    : state_(std::make_unique<State>(size, size, seed)) {
  const auto black = std::make_shared<const Spec>(Spec{.pattern = "solid", .color = Rgb{}});
  state_->shots.push_back({{.spec = black}, state_->load(black)});
}

Sequence::~Sequence() = default;

void Sequence::cut(std::shared_ptr<const Spec> spec, Time now, Time fade) {
  State& state = *state_;
  std::unique_ptr<Scene> scene;
  if (spec == state.next_spec) {
    scene = std::move(state.next_scene);
    state.next_spec.reset();
  } else {
    scene = state.load(spec);
  }
  if (state.shots.size() == State::max_shots) {
    state.shots.erase(state.shots.begin());
  }
  state.shots.push_back(
      {{state.shots.back().number + 1, std::move(spec), now, fade}, std::move(scene)});
  if (fade > Time{0}) {
    state.mixed.resize(state.size, Chroma::yuv422);
  }
}

void Sequence::prepare(std::shared_ptr<const Spec> spec, Time due) {
  if (spec != state_->next_spec) {
    state_->next_scene = spec ? state_->load(spec) : nullptr;
    state_->next_spec = std::move(spec);
  }
  state_->next_due = due;
}

std::vector<Cut> Sequence::cuts() const {
  return {state_->shots.begin(), state_->shots.end()};
}

const Picture& Sequence::render(Time time) {
  State& state = *state_;
  state.shots.erase(state.shots.begin(),
                    state.shots.begin() + (state.visible(time).data() - state.shots.data()));
  const Picture* picture = nullptr;
  for (const Shot& shot : state.visible(time)) {
    const Picture& own = shot.scene->render(shot.own_time(time));
    if (picture != nullptr) {
      const double progress = seconds(shot.own_time(time)) / seconds(shot.fade);
      mix(*picture, own, static_cast<int>(std::lround(progress * opaque)), state.mixed);
    }
    picture = picture == nullptr ? &own : &state.mixed;
  }
  return *picture;
}

bool Sequence::ready(Time time) {
  State& state = *state_;
  // Each is asked, since asking is what starts its loading.
  bool all = true;
  for (const Shot& shot : state.visible(time)) {
    all = shot.scene->ready(shot.own_time(time)) && all;
  }
  if (state.next_scene) {
    const Time own_time = std::max(time, state.next_due) - state.next_due;
    all = (state.next_scene->ready(own_time) || time < state.next_due) && all;
  }
  return all;
}

void Sequence::open() {
  state_->failure->set_logged(false);
  state_->shots.back().scene->open();
  if (const std::optional<std::string> reason = failure()) {
    throw InputError(*reason);
  }
  state_->failure->set_logged(true);
}

void Sequence::resize(Size size) {
  State& state = *state_;
  if (std::exchange(state.size, size) == size) {
    return;
  }
  for (Shot& shot : state.shots) {
    shot.scene = state.load(shot.spec);
  }
  state.next_scene = state.next_spec ? state.load(state.next_spec) : nullptr;
  if (!state.mixed.y.samples().empty()) {
    state.mixed.resize(size, Chroma::yuv422);
  }
}

std::optional<std::string> Sequence::failure() const {
  return state_->failure->reason();
}

std::unique_ptr<Scene> make_scene(const Spec& spec, Size size, std::uint64_t seed) {
  auto sequence = std::make_unique<Sequence>(size, seed);
  sequence->cut(std::make_shared<const Spec>(spec), Time{0});
  return sequence;
}

}  // namespace ovcam::scenes
