#include "runner/vm/guest/freeze_detector.hpp"

#include <algorithm>
#include <ctime>
#include <filesystem>
#include <fstream>

#include <fmt/format.h>

namespace ovcam::vm {

FreezeDetector::Sample FreezeDetector::sample(pid_t process) {
  clockid_t clock = 0;
  timespec used{};
  if (::clock_getcpuclockid(process, &clock) == 0) {
    ::clock_gettime(clock, &used);
  }
  Sample result{Clock::now(),
                std::chrono::seconds(used.tv_sec) + std::chrono::nanoseconds(used.tv_nsec)};
  std::error_code gone;
  int threads = 0;
  int sleeping = 0;
  for (std::filesystem::directory_iterator thread(fmt::format("/proc/{}/task", process), gone), end;
       thread != end; thread.increment(gone)) {
    std::string status;  // "ID (NAME) STATE ..."
    std::getline(std::ifstream(thread->path() / "stat"), status);
    ++threads;
    sleeping += status.substr(status.rfind(')') + 1).starts_with(" S") ? 1 : 0;
  }
  result.is_idle = threads > 0 && sleeping == threads;
  return result;
}

void FreezeDetector::note_heartbeat() {
  has_begun_ = true;
  last_.reset();
  missed_ = {};
}

bool FreezeDetector::wants_sample(Clock::time_point now) const {
  return has_begun_ && (!last_ || now - last_->time >= interval);
}

void FreezeDetector::observe(const Sample& now) {
  if (last_) {
    // A longer gap means that we were held up ourselves, and do not know what happened in it.
    const auto passed = std::min<std::chrono::nanoseconds>(now.time - last_->time, 4 * interval);
    // A processor that halts with interrupts off uses no time.
    const bool was_idle = now.is_idle && last_->is_idle;
    missed_ += was_idle ? passed : std::min(passed, now.processor_time - last_->processor_time);
  }
  last_ = now;
}

}  // namespace ovcam::vm
