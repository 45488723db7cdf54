#include "runner/vm/guest/supervisor.hpp"

#include <algorithm>
#include <array>
#include <cerrno>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/socket.h>

#include "runner/verdict/report.hpp"
#include "runner/vm/guest/debugger.hpp"
#include "runner/vm/guest/job_order.hpp"
#include "runner/vm/guest/job_services.hpp"
#include "runner/vm/link/archive.hpp"
#include "runner/vm/reports/fields.hpp"
#include "runner/vm/reports/kernel_failures.hpp"
#include "runner/vm/tools.hpp"
#include "support/error.hpp"
#include "support/interrupts.hpp"
#include "support/log.hpp"
#include "support/text.hpp"

namespace ovcam::vm {
namespace {

using runner::Failure;
using runner::FailureKind;
using std::chrono::seconds;

/// For the kernel to print its stacks.
constexpr seconds answer_limit{10};
/// For the steps before and after the command, unless the command itself gets longer.
constexpr seconds step_limit{120};
constexpr seconds step_limit_per_camera{5};
constexpr std::size_t tail_lines = 20;

/// Says whether there was any.
bool discard_input(const FileDescriptor& socket) {
  std::array<char, 4096> buffer;
  bool any = false;
  while (::read(socket.get(), buffer.data(), buffer.size()) > 0) {
    any = true;
  }
  return any;
}

}  // namespace

Supervisor::Streams::Streams(const Qemu& qemu, const std::string& end_mark, bool is_quiet)
    : nowhere(is_quiet ? ::open("/dev/null", O_WRONLY | O_NONBLOCK | O_CLOEXEC) : -1),
      output(qemu.output.get(), is_quiet ? nowhere.get() : STDOUT_FILENO, end_mark),
      errors(qemu.errors.get(), is_quiet ? nowhere.get() : STDERR_FILENO, end_mark) {}

Supervisor::Supervisor(const Machine& machine)
    : machine_(machine),
      qemu_(machine),
      tunnel_(qemu_.tunnel.get()),
      input_(STDIN_FILENO, (machine.terminal ? qemu_.output : qemu_.input).get()) {
  console_.feed(qemu_.restored_log());
}

template <class Order>
void Supervisor::send_order(Order order) {
  job_text_ = memory_file(encode_message(std::move(order)));
  job_relay_.emplace(job_text_.get(), qemu_.jobs.get());
}

std::string Supervisor::wait_for_output(seconds limit) {
  poll_until([this] { return !console_.empty(); }, limit);
  if (!console_.empty() || was_interrupted()) {
    return {};
  }
  return qemu_ended_ ? qemu_.messages() : "a guest does not start on it";
}

Outcome Supervisor::run(const Job& job) {
  if (reusable_) {
    forget_last_job();
  }
  JobServices services(tunnel_, job, qemu_);
  std::optional<Failure> time_out = follow_job(job);
  terminal_.reset();
  Outcome outcome;
  read_log(std::move(time_out), outcome);
  const Console::Reports& said = console_.reports();
  reusable_ = outcome.failures.empty() && said.reusable.value_or(false);
  outcome.status = said.exit;
  outcome.camera_problems = said.camera_problems;
  outcome.notes = said.notes;
  outcome.kernel_log = console_.log();
  outcome.driver_log = console_.driver_log();
  outcome.last_output = streams_ ? streams_->output.recent() + streams_->errors.recent() : "";
  outcome.qemu_dropped_packets = qemu_.has_dropped_packets();
  outcome.coverage = services.finish();
  return outcome;
}

void Supervisor::await_debugger() {
  qemu_.monitor().execute("stop");
  const std::string command =
      gdb_command(machine_, qemu_.debugger_address(), console_.reports().sections,
                  symbol_folder_.emplace().path());
  log::flush();
  runner::write_until_interrupted(
      STDERR_FILENO,
      fmt::format(
          "waiting for gdb; set your breakpoints, and `continue` plugs the cameras in:\n{}\n",
          command));
  send_order(true);
}

void Supervisor::forget_last_job() {
  console_ = {};
  // Its background processes may have written after its end.
  discard_input(qemu_.output);
  discard_input(qemu_.errors);
}

std::optional<Failure> Supervisor::follow_job(const Job& job) {
  // A debugger may hold the guest for any time.
  const Limit timeout = machine_.debugger ? Limit() : job.timeout;
  const seconds least = step_limit + step_limit_per_camera * std::ssize(job.busids);
  const Console::Reports& said = console_.reports();
  const Limit boot_limit = timeout ? std::max<Limit>(timeout, least) : Limit();
  const Limit other_limit = job.patience ? job.patience : boot_limit;
  // The search for leaks may wait this long.
  const Limit clean_up_limit = job.patience ? *job.patience + seconds(15) : boot_limit;
  const auto timed_out = [](Limit limit, std::string_view step) {
    return Failure{
        FailureKind::hang, fmt::format("timed out {}", step),
        fmt::format("timed out after {:g} s, {}; --timeout sets the limit",
                    std::chrono::duration<double>(limit.value_or(seconds(0))).count(), step)};
  };
  if (!reusable_ && !poll_until([&said] { return said.ready; }, boot_limit)) {
    return timed_out(boot_limit, "before the command began");
  }
  if (!reusable_ && !has_broken_off()) {
    qemu_.save(console_.log());
  }
  JobOrder order = order_for(job, machine_, !reusable_);
  takes_input_ = order.command.takes_input;
  streams_.emplace(qemu_, order.command.end_mark, job.is_quiet);
  const bool is_debugged = order.waits_for_debugger;
  send_order(std::move(order));
  if (is_debugged && poll_until([&said] { return said.awaits_debugger; }, {}) &&
      !has_broken_off()) {
    await_debugger();
  }
  if (!poll_until([&said] { return said.running; }, other_limit)) {
    return timed_out(other_limit, "before the command began");
  }
  const WallTime start = WallClock::now();
  const auto has_stalled = [&] {
    return job.patience && job.last_sign_of_life && !said.exit &&
           WallClock::now() - std::max(start, job.last_sign_of_life()) > *job.patience;
  };
  bool is_stalled = false;
  if (!poll_until([&] { return (said.exit && is_drained()) || (is_stalled = has_stalled()); },
                  timeout) ||
      is_stalled) {
    return timed_out(is_stalled ? job.patience : timeout, "in the command");
  }
  send_order(true);
  if (!poll_until([&said] { return said.reusable.has_value(); }, clean_up_limit)) {
    return timed_out(clean_up_limit, "while the cameras were detached and the driver was unloaded");
  }
  return std::nullopt;
}

void Supervisor::read_log(std::optional<Failure> time_out, Outcome& outcome) {
  std::optional<Failure> ending = std::move(time_out);
  const std::size_t own_lines = console_.line_count();
  const bool is_stuck = ending && !was_interrupted();
  if (ending && !is_stuck) {
    ending = runner::plain_failure(FailureKind::incomplete, "interrupted");
  } else if (ending && freeze_.is_frozen()) {
    ending = {FailureKind::hang, "frozen",
              fmt::format("the kernel locked up: the guest is frozen, and has run no task for {} s",
                          FreezeDetector::limit.count())};
  }
  if (is_stuck) {
    ask_for_stacks();
  }

  const Console::Reports& said = console_.reports();
  const DriverSymbols symbols(machine_.modules.driver, said.sections);
  const std::vector<std::string_view> log = console_.messages();
  std::vector<Failure>& failures = outcome.failures =
      kernel_failures(LogLines(log).first(own_lines), said.taints, symbols);
  if (is_stuck) {
    add_stacks(*ending, LogLines(log).subspan(own_lines), symbols);
  } else if (!ending) {
    ending = early_ending(!failures.empty());
  }
  if (ending) {
    failures.push_back(std::move(*ending));
  }
  if (auto [function, stack] = stack_after(failed_request_report, log, symbols);
      !function.empty()) {
    outcome.failed_request = {std::move(function), std::move(stack)};
  }
}

void Supervisor::ask_for_stacks() {
  const bool is_frozen = freeze_.is_frozen();
  freeze_ = {};
  if (!is_frozen) {
    ::send(qemu_.heartbeat.get(), "?", 1, MSG_NOSIGNAL);
    if (poll_until([this] { return console_.reports().answered; }, answer_limit)) {
      return;
    }
    freeze_ = {};
  }
  // Nothing masks this interrupt. The kernel panics on it, and so prints its stack and ends.
  qemu_.monitor().execute("inject-nmi");
  poll_until([this] { return qemu_ended_; }, answer_limit);
}

std::optional<Failure> Supervisor::early_ending(bool explained) const {
  const Console::Reports& said = console_.reports();
  if (!said.lacks.empty()) {
    throw InputError(fmt::format(
        "the guest lacks {}. Build it into the kernel, or give --kernel a package or tree that "
        "has the modules, as Debian's linux-image-amd64 does{}",
        said.lacks, console_.tail(3)));
  }
  if (!said.unloadable.empty()) {
    return Failure{FailureKind::no_device, said.unloadable,
                   said.unloadable + console_.tail(tail_lines)};
  }
  if (!said.failed.empty()) {
    return Failure{FailureKind::incomplete, said.failed, said.failed + console_.tail(tail_lines)};
  }
  if (const int error = output_error(); error != 0) {
    return runner::plain_failure(
        FailureKind::incomplete,
        fmt::format("cannot pass on the command's output: {}", error_text(error)));
  }
  if (said.reusable.has_value() || explained) {
    return std::nullopt;
  }
  if (console_.empty()) {
    throw InputError(
        fmt::format("QEMU ended before the kernel printed anything; a kernel of your own needs "
                    "CONFIG_SERIAL_8250_CONSOLE=y\n{}",
                    qemu_.messages()));
  }
  const std::string stopped =
      fmt::format("the guest stopped {} the command ended", said.exit ? "after" : "before");
  return Failure{FailureKind::crash, stopped,
                 fmt::format("{}{}\n{}", stopped, console_.tail(tail_lines), qemu_.messages())};
}

bool Supervisor::is_drained() const {
  return !streams_ || (streams_->output.done() && (machine_.terminal || streams_->errors.done()));
}

int Supervisor::output_error() const {
  return streams_ ? std::max(streams_->output.error(), streams_->errors.error()) : 0;
}

bool Supervisor::has_broken_off() const {
  const Console::Reports& said = console_.reports();
  return (qemu_ended_ && is_drained()) || output_error() != 0 || !said.lacks.empty() ||
         !said.unloadable.empty() || !said.failed.empty();
}

bool Supervisor::poll_until(const std::function<bool()>& reached, Limit limit) {
  using Clock = FreezeDetector::Clock;
  const auto deadline = limit ? Clock::now() + *limit : Clock::time_point::max();
  while (!reached() && !has_broken_off()) {
    const auto left = std::min<Clock::duration>(deadline - Clock::now(), FreezeDetector::interval);
    if (left.count() <= 0 || freeze_.is_frozen() ||
        !poll_once(std::chrono::ceil<std::chrono::milliseconds>(left))) {
      return false;
    }
  }
  return true;
}

bool Supervisor::poll_once(std::chrono::milliseconds limit) {
  // Input waits for the command, so a guest that fails early takes none.
  const bool wants_input = takes_input_ && console_.reports().running && !console_.reports().exit;
  if (wants_input && machine_.terminal && !terminal_) {
    terminal_.emplace();
  } else if (wants_input && !machine_.terminal && !input_closed_ &&
             (input_.done() || ::isatty(STDIN_FILENO) != 0)) {
    ::shutdown(qemu_.input.get(), SHUT_WR);
    input_closed_ = true;
  }
  const std::array<Relay*, 4> relays = {
      wants_input && !input_closed_ ? &input_ : nullptr, job_relay_ ? &*job_relay_ : nullptr,
      streams_ ? &streams_->output : nullptr, streams_ ? &streams_->errors : nullptr};
  std::array<pollfd, relays.size() + 2> watched{};
  std::ranges::transform(relays, watched.begin(), [](const Relay* relay) {
    return relay != nullptr ? relay->awaited() : pollfd{-1, 0, 0};
  });
  const pollfd& console =
      watched[relays.size()] = {qemu_ended_ ? -1 : qemu_.console.get(), POLLIN, 0};
  const pollfd& interrupt = watched.back() = {interrupt_descriptor(), POLLIN, 0};
  ::poll(watched.data(), watched.size(), static_cast<int>(limit.count()));
  for (std::size_t index = 0; index < relays.size(); ++index) {
    if (watched[index].revents != 0) {
      relays[index]->step();
    }
  }
  if (console.revents != 0) {
    read_console();
  }
  check_heartbeat();
  return interrupt.revents == 0;
}

void Supervisor::read_console() {
  std::array<char, 4096> buffer;
  const ssize_t count = ::read(qemu_.console.get(), buffer.data(), buffer.size());
  if (count > 0) {
    console_.feed({buffer.data(), static_cast<std::size_t>(count)});
  } else if (count == 0 || (errno != EAGAIN && errno != EINTR)) {
    qemu_ended_ = true;
  }
}

void Supervisor::check_heartbeat() {
  if (discard_input(qemu_.heartbeat)) {
    freeze_.note_heartbeat();
  }
  if (!qemu_ended_ && !machine_.debugger && freeze_.wants_sample(FreezeDetector::Clock::now())) {
    freeze_.observe(FreezeDetector::sample(qemu_.process_id()));
  }
}

}  // namespace ovcam::vm
