#include "runner/verdict/report.hpp"

#include <algorithm>
#include <cerrno>
#include <climits>
#include <span>
#include <system_error>
#include <tuple>

#include <fmt/format.h>
#include <poll.h>
#include <unistd.h>

#include "runner/verdict/junit.hpp"
#include "support/error.hpp"
#include "support/interrupts.hpp"
#include "support/log.hpp"
#include "support/output_file.hpp"
#include "support/text.hpp"

namespace ovcam::runner {
namespace {

bool takes_output_now(int descriptor) {
  return wait_for_event(descriptor, POLLOUT, std::chrono::milliseconds(0));
}

Failure unreported(std::string_view what, std::string_view why) {
  return {FailureKind::incomplete, fmt::format("cannot write {}", what), std::string(why)};
}

Failure unprinted(int descriptor, std::string_view why) {
  return unreported("the verdict",
                    fmt::format("cannot write to standard {}: {}",
                                descriptor == STDERR_FILENO ? "error" : "output", why));
}

std::string junit_trouble(const std::filesystem::path& path, int error) {
  return fmt::format("cannot write the JUnit report {}: {}", path.string(), error_text(error));
}

}  // namespace

int write_until_interrupted(int descriptor, std::string_view text) {
  while (!text.empty()) {
    if (!wait_for_event(descriptor, POLLOUT, std::chrono::milliseconds(-1))) {
      return EINTR;
    }
    // A pipe that polls as writable takes this much without blocking.
    const ssize_t count =
        ::write(descriptor, text.data(), std::min<std::size_t>(text.size(), PIPE_BUF));
    if (count < 0 && errno != EAGAIN && errno != EINTR) {
      return errno;
    }
    text.remove_prefix(std::max<ssize_t>(count, 0));
  }
  return 0;
}

Report::Report(std::filesystem::path junit, std::vector<std::string> planned, int descriptor)
    : junit_(std::move(junit)), planned_(std::move(planned)), descriptor_(descriptor) {
  std::optional<std::string> trouble;
  if (junit_.empty() || !is_stream(junit_)) {
    trouble = write_junit();
  } else {
    junit_stream_ = open_output(junit_);
    if (!junit_stream_) {
      trouble = junit_trouble(junit_, errno);
    }
  }
  if (trouble) {
    throw InputError(*trouble + "; give --junit a file in a folder that exists and has room");
  }
}

void Report::add(Verdict verdict) {
  verdicts_.push_back(std::move(verdict));
  const bool is_blocked = !takes_output_now(descriptor_);
  if (!is_blocked) {
    update_junit();
  }
  print(describe(verdicts_.back()), is_blocked);
}

void Report::add_failure(const Failure& failure) {
  log::error("{}", failure.evidence);
  failed_ = true;
  if (!verdicts_.empty()) {
    verdicts_.back().failures.push_back(failure);
    update_junit();
  }
}

bool Report::finish() {
  if (planned_.size() > 1) {
    const auto passed = std::ranges::count(verdicts_, true, &Verdict::passed);
    const auto known = std::ranges::count_if(verdicts_, [](const Verdict& verdict) {
      return verdict.passed() && !verdict.known_failures.empty();
    });
    print(
        fmt::format("{} of {} scenarios passed{}\n", passed - known, planned_.size(),
                    known > 0 ? fmt::format(", and {} failed as the baseline knows", known) : ""));
  }
  if (junit_stream_) {
    const std::string xml = junit_xml(verdicts_, std::span(planned_).subspan(verdicts_.size()));
    if (const int error = write_until_interrupted(junit_stream_.get(), xml); error != 0) {
      add_failure(unreported("the JUnit report", junit_trouble(junit_, error)));
    }
  }
  return is_green();
}

bool Report::is_green() const {
  return !failed_ && verdicts_.size() == planned_.size() &&
         std::ranges::all_of(verdicts_, &Verdict::passed);
}

std::optional<std::string> Report::write_junit() {
  if (junit_.empty() || junit_stream_) {
    return std::nullopt;
  }
  try {
    replace_file(junit_, junit_xml(verdicts_, std::span(planned_).subspan(verdicts_.size())),
                 "the JUnit report");
    junit_is_green_ = is_green();
    return std::nullopt;
  } catch (const std::system_error& error) {
    if (std::error_code missing; junit_is_green_) {
      std::filesystem::resize_file(junit_, 0, missing);  // which a full disk allows
    }
    return error.what();
  }
}

void Report::update_junit() {
  if (const auto trouble = write_junit()) {
    failed_ = true;
    verdicts_.back().failures.push_back(unreported("the JUnit report", *trouble));
  }
}

void Report::print(std::string_view text, bool is_blocked) {
  int error = 0;
  if (!is_blocked) {
    log::flush();
  }
  while (!is_blocked && !text.empty() && error == 0 && takes_output_now(descriptor_)) {
    error = write_until_interrupted(descriptor_, text.substr(0, PIPE_BUF));
    text.remove_prefix(std::min<std::size_t>(text.size(), PIPE_BUF));
  }
  if (!text.empty() && error == 0 && !verdicts_.empty()) {
    // The run may be killed while it waits for a reader.
    std::vector<Failure>& failures = verdicts_.back().failures;
    failures.push_back(unprinted(descriptor_, "it is blocked"));
    std::ignore = write_junit();
    failures.pop_back();
    if (error = write_until_interrupted(descriptor_, text); error == 0) {
      update_junit();
    }
  }
  if (error != 0) {
    add_failure(unprinted(descriptor_, error == EINTR ? "it is blocked" : error_text(error)));
  }
}

}  // namespace ovcam::runner
