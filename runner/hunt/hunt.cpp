#include "runner/hunt/hunt.hpp"

#include <algorithm>
#include <bit>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "runner/hunt/refinement.hpp"
#include "runner/hunt/scenario_text.hpp"
#include "support/interrupts.hpp"

namespace ovcam::hunt {
namespace {

using namespace std::chrono_literals;
using HuntClock = std::chrono::steady_clock;

/// Ends a job's work in the middle.
struct HuntIsOver {};

bool makes_driver_wait(const scenario::Scenario& scenario) {
  return std::ranges::any_of(scenario.timeline, [](const scenario::Entry& entry) {
    const auto* fault = std::get_if<faults::FaultSpec>(&entry.action);
    return fault != nullptr && fault->type->withholds_replies;
  });
}

class Hunt {
 public:
  Hunt(HuntOptions options, Record& record, HuntObserver& observer)
      : options_(std::move(options)), record_(record), observer_(observer) {}

  std::optional<runner::Verdict> run() {
    const RunTrial first = options_.make_trials();
    if (std::optional<runner::Verdict> failed = run_clean(first)) {
      return failed;
    }
    std::vector<std::jthread> threads;
    for (int job = 1; job < options_.jobs; ++job) {
      threads.emplace_back([this] { work(options_.make_trials()); });
    }
    const std::jthread reporter(std::bind_front(&Hunt::report_progress, this));
    work(first);
    threads.clear();
    const std::lock_guard lock(mutex_);
    update_seconds();
    if (error_) {
      std::rethrow_exception(error_);
    }
    return std::nullopt;
  }

 private:
  /// The second run is in a guest that is warm, and so tells how long a case takes.
  std::optional<runner::Verdict> run_clean(const RunTrial& trials) {
    SearchSpace& space = options_.space;
    Trial clean;
    for (int round = 0; round < 2; ++round) {
      clean = trials(space.base, std::nullopt);
      if (!clean.verdict.passed()) {
        update_seconds();
        return std::move(clean.verdict);
      }
    }
    // More guests than processors slow each other down.
    const int sharing = 1 + options_.jobs / processors_;
    patience_ = 3s + clean.verdict.elapsed * sharing / 2;
    const auto usual = std::chrono::ceil<std::chrono::seconds>(clean.verdict.elapsed * sharing);
    if (options_.derives_timeout) {
      space.base.timeout = space.is_transient ? 10s + 2 * usual : std::max(60s, 10 * usual);
    }
    space.shape = clean.shape;
    search_.emplace(space, record_.search).learn(space.base, clean);
    if (options_.sweeps) {
      const auto cases = sweep_cases(space.shape, record_.sweep, space.shard, space.shards);
      sweep_.assign(cases.begin(), cases.end());
    }
    return std::nullopt;
  }

  void work(const RunTrial& trials) try {
    while (refine_next(trials) || run_next_case(trials)) {
    }
  } catch (const HuntIsOver&) {  // NOLINT(bugprone-empty-catch)
  } catch (const std::exception&) {
    const std::lock_guard lock(mutex_);
    error_ = error_ ? error_ : std::current_exception();
  }

  [[nodiscard]] bool is_over() const {
    return error_ || was_interrupted() ||
           (options_.time && HuntClock::now() - start_ >= *options_.time);
  }

  [[nodiscard]] bool has_cases() const {
    return (!options_.sweeps || !sweep_.empty()) && (!options_.cases || started_ < *options_.cases);
  }

  /// The lock is free meanwhile.
  Trial run_trial(const RunTrial& trials, const scenario::Scenario& scenario, bool is_patient,
                  std::unique_lock<std::mutex>& lock) {
    if (is_over()) {
      throw HuntIsOver();
    }
    std::optional limit = patience_;
    if (is_patient) {
      // Many time-outs in a row take long and yet end, so those get all the time of `ovcam vm`.
      limit = makes_driver_wait(scenario)
                  ? std::nullopt
                  : std::optional(std::max<std::chrono::milliseconds>(3 * patience_, 20s));
    }
    lock.unlock();
    Trial trial = trials(scenario, limit);
    lock.lock();
    if (was_interrupted()) {
      throw HuntIsOver();
    }
    record_.coverage.add(trial.coverage);
    check_tested(trial);
    return trial;
  }

  /// A hunt whose cases test nothing must not end as if it had found nothing.
  void check_tested(const Trial& trial) {
    constexpr int most_in_a_row = 10;
    const auto& failures = trial.verdict.failures;
    const auto untested =
        std::ranges::find(failures, runner::FailureKind::incomplete, &runner::Failure::kind);
    untested_in_a_row_ = untested == failures.end() ? 0 : untested_in_a_row_ + 1;
    if (untested_in_a_row_ == most_in_a_row) {
      throw std::runtime_error("the hunt's cases do not run: " + untested->evidence);
    }
  }

  bool run_next_case(const RunTrial& trials) {
    std::unique_lock lock(mutex_);
    // A refinement is one run after another, so it must not wait long for a processor.
    job_is_free_.wait(lock, [this] {
      return grave_refinements_ == 0 || running_cases_ < processors_ || is_over();
    });
    if (!has_cases() || !search_) {
      return false;
    }
    ++started_;
    const Busy busy(*this, running_cases_, lock);
    std::optional<SweepCase> swept;
    if (options_.sweeps) {
      swept = sweep_.front();
      sweep_.pop_front();
    }
    const scenario::Scenario scenario =
        swept ? as_read(sweep_scenario(options_.space.base, *swept)).value_or(options_.space.base)
              : search_->propose(std::bind_front(&Hunt::waste_of, this));
    // Each row of a sweep needs its answer, also where the driver is slow to give up.
    Trial trial = run_trial(trials, scenario, swept.has_value(), lock);
    if (!swept && is_new_hang(trial)) {
      trial = confirm_hang(trials, scenario, trial, lock);
    }
    ++record_.cases;
    if (swept) {
      record_sweep_case(*swept, trial, options_.space.shape, record_.sweep);
    } else {
      search_->learn(scenario, trial);
    }
    take_findings(scenario, trial);
    return true;
  }

  [[nodiscard]] bool is_new_hang(const Trial& trial) {
    return std::ranges::any_of(symptoms_of(trial), [this](const Symptom& symptom) {
      return symptom.failure.kind == runner::FailureKind::hang &&
             record_.finding_for(symptom) == nullptr;
    });
  }

  /// A case has little patience, so its hang may be only a slow step. A search leaves it aside
  /// while another job tries the same one, and ever more often once that has proved to be slow.
  Trial confirm_hang(const RunTrial& trials, const scenario::Scenario& scenario, Trial trial,
                     std::unique_lock<std::mutex>& lock) {
    Suspect& suspect = suspects_[{symptoms_of(trial).back().core, makes_driver_wait(scenario)}];
    if (suspect.is_being_tried || suspect.skips_left-- > 0) {
      std::erase_if(trial.verdict.failures, [](const runner::Failure& failure) {
        return failure.kind == runner::FailureKind::hang;
      });
      return trial;
    }
    suspect.is_being_tried = true;
    trial = run_trial(trials, scenario, true, lock);
    ++record_.reruns;
    suspect.is_being_tried = false;
    suspect.skips_left =
        is_new_hang(trial) ? 0 : (makes_driver_wait(scenario) ? 8 : 1) * ++suspect.times_slow;
    return trial;
  }

  void take_findings(const scenario::Scenario& scenario, const Trial& trial) {
    for (Finding& finding : record_.findings) {
      finding.similar_cases += has_all_of(finding, scenario) ? 1 : 0;
    }
    for (Symptom& symptom : symptoms_of(trial)) {
      if (Finding* known = record_.finding_for(symptom)) {
        ++known->hits;
        if (is_better_start(scenario, *known)) {
          known->symptom.failure = std::move(symptom.failure);
          known->scenario = scenario;
          known->log = trial.kernel_log;
          known->tries = known->reproduced = 1;
          known->is_shrunk = false;
        }
      } else if (record_.findings.size() < Record::most_findings / (symptom.is_grave() ? 1 : 2)) {
        update_seconds();
        observer_.found(record_, record_.add({.symptom = std::move(symptom),
                                              .scenario = scenario,
                                              .log = trial.kernel_log,
                                              .found_after_seconds = record_.seconds}));
      }
    }
  }

  /// It is smaller than the case that waits to be shrunk, or the shrunk one never showed again.
  /// That second chance comes ever more seldom, so that a rare race does not use up the time.
  [[nodiscard]] bool is_better_start(const scenario::Scenario& scenario,
                                     const Finding& known) const {
    if (known.is_shrunk) {
      return known.reproduced < 2 && std::has_single_bit(static_cast<std::uint64_t>(known.hits));
    }
    return !refining_.contains(known.name) &&
           scenario.timeline.size() < known.scenario.timeline.size();
  }

  static bool has_all_of(const Finding& finding, const scenario::Scenario& scenario) {
    return finding.is_shrunk && finding.reproduced > 1 &&
           std::ranges::includes(ingredients_of(scenario), ingredients_of(finding.scenario));
  }

  /// Only a grave finding costs time: it ends its guest, and hides what would have come after it.
  [[nodiscard]] double waste_of(const scenario::Scenario& scenario) const {
    double waste = 0;
    for (const Finding& finding : record_.findings) {
      if (finding.symptom.is_grave() && has_all_of(finding, scenario)) {
        waste = std::max(waste, 2.0 * static_cast<double>(finding.hits) /
                                    static_cast<double>(finding.similar_cases + 2));
      }
    }
    return std::min(waste, 0.9);
  }

  /// Grave ones come first. The others get one job at a time for as long as there are cases.
  Finding* next_to_refine() {
    Finding* next = nullptr;
    const auto rank = [](const Finding& one) {
      return std::pair(!one.symptom.is_grave(), one.symptom.causes.size());
    };
    for (Finding& finding : record_.findings) {
      if (!finding.is_shrunk && !refining_.contains(finding.name) &&
          (next == nullptr || rank(finding) < rank(*next))) {
        next = &finding;
      }
    }
    const bool is_due =
        next != nullptr &&
        (next->symptom.is_grave() || !has_cases() ||
         (minor_refinements_ + grave_refinements_ == 0 && 3 * minor_reruns_ <= started_));
    return is_due ? next : nullptr;
  }

  /// Of the shrinker's runs. One that hangs takes long.
  static int budget_for(const Finding& finding) {
    if (!finding.symptom.is_grave()) {
      return finding.scenario.timeline.size() > 1 ? 8 : 3;
    }
    return finding.symptom.failure.kind == runner::FailureKind::hang ? 10 : 30;
  }

  bool refine_next(const RunTrial& trials) {
    std::unique_lock lock(mutex_);
    const Finding* next = next_to_refine();
    if (next == nullptr) {
      return false;
    }
    const Finding start = *next;
    const bool is_grave = start.symptom.is_grave();
    refining_.insert(start.name);
    const Busy busy(*this, is_grave ? grave_refinements_ : minor_refinements_, lock);
    const Finding result =
        refine(start, {.run =
                           [&](const scenario::Scenario& scenario, bool is_patient) {
                             Trial trial = run_trial(trials, scenario, is_patient, lock);
                             ++record_.reruns;
                             minor_reruns_ += is_grave ? 0 : 1;
                             return trial;
                           },
                       .look = [&start](const Trial& trial) -> std::optional<Symptom> {
                         for (Symptom& symptom : symptoms_of(trial)) {
                           if (symptom.explains(start.symptom)) {
                             return std::move(symptom);
                           }
                         }
                         return std::nullopt;
                       },
                       .keep = std::bind_front(&Hunt::update, this),
                       .budget = budget_for(start)});
    refining_.erase(start.name);
    conclude(result);
    return true;
  }

  /// Null if another finding has absorbed it.
  Finding* update(const Finding& better) {
    const auto found = std::ranges::find(record_.findings, better.name, &Finding::name);
    if (found == record_.findings.end()) {
      return nullptr;
    }
    const std::int64_t hits = found->hits;
    *found = better;
    found->hits = hits;
    return &*found;
  }

  void conclude(const Finding& result) {
    Finding* finding = update(result);
    if (finding == nullptr) {
      return;
    }
    const auto same = std::ranges::find_if(record_.findings, [finding](const Finding& other) {
      return &other != finding && other.is_shrunk && other.symptom.explains(finding->symptom);
    });
    if (same != record_.findings.end()) {
      record_.absorb_into(*same);
    } else if (finding->reproduced < 2 && !finding->symptom.is_grave()) {
      // A stream that went wrong only once may have met a busy machine.
      record_.findings.remove_if([finding](const Finding& one) { return &one == finding; });
    } else {
      finding->similar_cases = finding->hits;
      record_.absorb_into(*finding);
      observer_.found(record_, *finding);
    }
  }

  void update_seconds() {
    record_.seconds =
        earlier_seconds_ + std::chrono::duration<double>(HuntClock::now() - start_).count();
  }

  void report_progress(const std::stop_token& stop) {
    std::condition_variable_any never_notified;
    std::unique_lock lock(mutex_);
    while (!never_notified.wait_for(lock, stop, 1s, [&stop] { return stop.stop_requested(); })) {
      update_seconds();
      std::optional<std::chrono::seconds> time_left;
      if (options_.time) {
        time_left = std::max(0s, std::chrono::ceil<std::chrono::seconds>(start_ + *options_.time -
                                                                         HuntClock::now()));
      }
      std::optional<std::int64_t> cases_left =
          options_.cases ? std::optional(*options_.cases - started_) : std::nullopt;
      if (options_.sweeps) {
        cases_left = std::min<std::int64_t>(cases_left.value_or(INT64_MAX), std::ssize(sweep_));
      }
      try {
        observer_.progress(record_, time_left, cases_left);
      } catch (const std::exception&) {
        error_ = error_ ? error_ : std::current_exception();
      }
    }
  }

  /// Counts a job for as long as it lives.
  struct Busy {
    Busy(Hunt& of, int& among, std::unique_lock<std::mutex>& held)
        : hunt(of), count(++among), lock(held) {}
    ~Busy() {
      if (!lock.owns_lock()) {
        lock.lock();
      }
      --count;
      hunt.job_is_free_.notify_all();
    }
    Hunt& hunt;
    int& count;
    std::unique_lock<std::mutex>& lock;
  };

  struct Suspect {
    bool is_being_tried = false;
    int times_slow = 0;
    int skips_left = 0;
  };

  HuntOptions options_;
  Record& record_;
  HuntObserver& observer_;
  const HuntClock::time_point start_ = HuntClock::now();
  const double earlier_seconds_ = record_.seconds;
  const int processors_ = std::max<int>(static_cast<int>(std::thread::hardware_concurrency()), 1);
  std::chrono::milliseconds patience_{0};

  /// For the record, and for all below.
  std::mutex mutex_;
  std::optional<Search> search_;
  std::deque<SweepCase> sweep_;
  std::int64_t started_ = 0;
  int running_cases_ = 0;
  int grave_refinements_ = 0;
  int minor_refinements_ = 0;
  std::condition_variable job_is_free_;
  std::int64_t minor_reruns_ = 0;
  int untested_in_a_row_ = 0;
  /// The names of the findings that a job is refining.
  std::set<std::string> refining_;
  /// By their cores, and by whether the camera made the driver wait.
  std::map<std::pair<std::string, bool>, Suspect> suspects_;
  std::exception_ptr error_;
};

}  // namespace

std::optional<runner::Verdict> run_hunt(HuntOptions options, Record& record,
                                        HuntObserver& observer) {
  return Hunt(std::move(options), record, observer).run();
}

}  // namespace ovcam::hunt
