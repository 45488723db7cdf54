#include "runner/vm/guest/guest.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <random>

#include <fmt/core.h>
#include <sys/socket.h>
#include <sys/utsname.h>

#include "runner/vm/guest/console.hpp"
#include "runner/vm/guest/initramfs.hpp"
#include "runner/vm/guest/qemu.hpp"
#include "runner/vm/guest/raw_terminal.hpp"
#include "runner/vm/guest/relay.hpp"
#include "runner/vm/tools.hpp"
#include "support/error.hpp"
#include "support/interrupts.hpp"
#include "support/log.hpp"
#include "support/text.hpp"

namespace ovcam::vm {
namespace {

using Clock = std::chrono::steady_clock;
using std::chrono::seconds;

/// A kernel that is silent for this long under KVM will never start.
constexpr seconds kvm_patience{8};
/// For the guest to list its stuck tasks.
constexpr seconds answer_patience{10};
/// For the steps before and after the command, unless the command itself gets longer.
constexpr seconds step_patience{120};
constexpr seconds patience_per_camera{5};
constexpr std::size_t tail_lines = 20;

/// Its first byte is in no text, so a relay hardly ever holds output back to look for the rest.
std::string new_end_mark() {
  std::random_device random;
  return fmt::format("\xfe{:08x}{:08x}", random(), random());
}

/// The output of one job.
struct Streams {
  Streams(const Qemu& qemu, const std::string& end_mark)
      : output(qemu.output.get(), STDOUT_FILENO, end_mark),
        errors(qemu.errors.get(), STDERR_FILENO, end_mark) {}
  Relay output;
  Relay errors;
};

}  // namespace

/// Our side of the talk with a running guest.
class Session {
 public:
  Session(const Machine& machine, std::uint16_t port)
      : has_terminal_(machine.terminal),
        qemu_(machine, port),
        input_(STDIN_FILENO, (has_terminal_ ? qemu_.output : qemu_.input).get()) {}

  /// Why the kernel has not shown a sign of life in time, or nothing if it has.
  std::string wait_for_life(seconds patience) {
    pump_until([this] { return !console_.empty(); }, patience);
    if (!console_.empty() || was_interrupted()) {
      return {};
    }
    return qemu_ended_ ? qemu_.complaints() : "a guest does not start on it";
  }

  Outcome run(const Job& job) {
    if (fit_) {
      forget_last_job();
    }
    const std::string end_mark = new_end_mark();
    streams_.emplace(qemu_, end_mark);
    const std::string script = job_script(job, end_mark);
    order(fmt::format("{}\n{}", script.size(), script));

    const std::string overrun = follow_job(job);
    terminal_.reset();
    const std::string ending = overrun.empty() ? early_ending() : give_up(overrun);
    const Console::Reports& said = console_.reports();
    Outcome outcome{said.exit,
                    {},
                    said.camera_problems,
                    said.notes,
                    console_.log(),
                    console_.driver_log(),
                    streams_->output.recent() + streams_->errors.recent()};
    const auto add = [&outcome](runner::FailureKind kind, const std::string& text) {
      outcome.failures.push_back({kind, text.substr(0, text.find_first_of(":;\n")), text});
    };
    for (const std::string& trouble : console_.troubles()) {
      add(runner::FailureKind::crash, trouble);
    }
    if (!ending.empty()) {
      add(overrun.empty() ? runner::FailureKind::crash : runner::FailureKind::hang, ending);
    }
    fit_ = outcome.failures.empty() && said.fit.value_or(false);
    outcome.record = qemu_.take_record();
    return outcome;
  }

  [[nodiscard]] bool is_fit() const { return fit_; }

 private:
  using Limit = std::optional<std::chrono::milliseconds>;

  void order(std::string_view text) {
    order_text_ = memory_file(text);
    orders_.emplace(order_text_.get(), qemu_.orders.get());
  }

  /// With what its background processes wrote after its end.
  void forget_last_job() {
    console_ = {};
    std::array<char, 4096> stale;
    for (const FileDescriptor* stream : {&qemu_.output, &qemu_.errors}) {
      while (::read(stream->get(), stale.data(), stale.size()) > 0) {
      }
    }
  }

  /// Says which step did not end in time, if any.
  std::string follow_job(const Job& job) {
    const Limit timeout = job.timeout;
    const seconds least = step_patience + patience_per_camera * std::ssize(job.busids);
    const Console::Reports& said = console_.reports();
    const Limit patience = timeout ? std::max<Limit>(timeout, least) : Limit();
    const auto overrun = [](Limit limit, std::string_view step) {
      return fmt::format("timed out after {:g} s, {}; --timeout sets the limit",
                         std::chrono::duration<double>(limit.value_or(seconds(0))).count(), step);
    };
    if (!pump_until([&said] { return said.running; }, patience)) {
      return overrun(patience, "before the command began");
    }
    if (!pump_until([this, &said] { return said.exit && is_drained(); }, timeout)) {
      return overrun(timeout, "in the command");
    }
    order("tidy\n");
    if (!pump_until([&said] { return said.fit.has_value(); }, patience)) {
      return overrun(patience, "while the cameras were detached and the driver was unloaded");
    }
    return {};
  }

  [[nodiscard]] bool is_drained() const {
    return !streams_ || (streams_->output.done() && (has_terminal_ || streams_->errors.done()));
  }

  /// The errno with which our own output has failed, or 0.
  [[nodiscard]] int output_error() const {
    return streams_ ? std::max(streams_->output.error(), streams_->errors.error()) : 0;
  }

  /// Nothing more will come of the job.
  [[nodiscard]] bool has_broken_off() const {
    const Console::Reports& said = console_.reports();
    return (qemu_ended_ && is_drained()) || output_error() != 0 || !said.lacks.empty() ||
           !said.failed.empty();
  }

  /// What kept the command from its end, unless the kernel's troubles say so.
  [[nodiscard]] std::string early_ending() const {
    const Console::Reports& said = console_.reports();
    if (!said.lacks.empty()) {
      throw InputError(fmt::format(
          "the guest lacks {}. Build it into the kernel, or give --kernel a package or tree that "
          "has the modules, as Debian's linux-image-amd64 does{}",
          said.lacks, console_.tail(3)));
    }
    if (!said.failed.empty()) {
      return said.failed + console_.tail(tail_lines);
    }
    if (const int error = output_error(); error != 0) {
      return fmt::format("cannot pass on the command's output: {}", error_text(error));
    }
    if (said.fit.has_value() || !console_.troubles().empty()) {
      return {};
    }
    if (console_.empty()) {
      throw InputError(
          fmt::format("QEMU ended before the kernel printed anything; a kernel of your own needs "
                      "CONFIG_SERIAL_8250_CONSOLE=y\n{}",
                      qemu_.complaints()));
    }
    return fmt::format("the guest stopped {} the command ended{}\n{}",
                       said.exit ? "after" : "before", console_.tail(tail_lines),
                       qemu_.complaints());
  }

  std::string give_up(const std::string& overrun) {
    if (was_interrupted()) {
      return "interrupted";
    }
    ::send(qemu_.console.get(), "\n", 1, MSG_NOSIGNAL);
    pump_until([this] { return console_.reports().answered; }, answer_patience);
    return overrun + console_.tail(2 * tail_lines);
  }

  /// Also ends if the job breaks off. False if the limit or an interrupt came first.
  template <class Condition>
  bool pump_until(Condition reached, Limit limit) {
    const auto deadline = limit ? Clock::now() + *limit : Clock::time_point::max();
    while (!reached() && !has_broken_off()) {
      const auto left = std::min<Clock::duration>(deadline - Clock::now(), std::chrono::hours(1));
      if (left.count() <= 0 || !pump(std::chrono::ceil<std::chrono::milliseconds>(left))) {
        return false;
      }
    }
    return true;
  }

  bool pump(std::chrono::milliseconds limit) {
    // Input waits for the command, so a guest that fails early takes none.
    const bool wants_input = console_.reports().running && !console_.reports().exit;
    if (wants_input && has_terminal_ && !terminal_) {
      terminal_.emplace();
    } else if (wants_input && !has_terminal_ && !input_closed_ &&
               (input_.done() || ::isatty(STDIN_FILENO) != 0)) {
      ::shutdown(qemu_.input.get(), SHUT_WR);
      input_closed_ = true;
    }
    const std::array<Relay*, 4> relays = {
        wants_input && !input_closed_ ? &input_ : nullptr, orders_ ? &*orders_ : nullptr,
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
    return interrupt.revents == 0;
  }

  void read_console() {
    std::array<char, 4096> buffer;
    const ssize_t count = ::read(qemu_.console.get(), buffer.data(), buffer.size());
    if (count > 0) {
      console_.feed({buffer.data(), static_cast<std::size_t>(count)});
    } else if (count == 0 || (errno != EAGAIN && errno != EINTR)) {
      qemu_ended_ = true;
    }
  }

  bool has_terminal_;
  Qemu qemu_;
  Console console_;
  Relay input_;
  FileDescriptor order_text_;
  std::optional<Relay> orders_;
  std::optional<Streams> streams_;
  std::optional<RawTerminal> terminal_;
  bool input_closed_ = false;
  bool qemu_ended_ = false;
  bool fit_ = false;
};

void check_host(const std::filesystem::path& out) {
  utsname host{};
  ::uname(&host);
  if (std::string_view(host.machine) != "x86_64") {
    throw InputError("the guest runs this machine's programs, so that must be an x86-64");
  }
  require_programs({qemu_program, "busybox", "socat", "usbip"});
  const std::string folder = std::filesystem::current_path() / "";
  const bool hides_out = !out.empty() && std::filesystem::absolute(out) / "" != "/out/";
  for (const std::string_view own : {"/dev/", "/proc/", "/sys/", "/out/"}) {
    if (folder.starts_with(own) && (own != "/out/" || hides_out)) {
      throw InputError(fmt::format(
          "the guest has a {} of its own, which hides this folder; start from another", own));
    }
  }
}

Guest::Guest(Machine& machine, std::uint16_t port) {
  if (machine.accelerator != Accelerator::emulation) {
    const bool forced = machine.accelerator == Accelerator::kvm;
    std::string obstacle = kvm_obstacle();
    if (obstacle.empty()) {
      machine.accelerator = Accelerator::kvm;
      session_ = std::make_unique<Session>(machine, port);
      obstacle = session_->wait_for_life(forced ? 4 * kvm_patience : kvm_patience);
      if (obstacle.empty()) {
        return;
      }
      session_.reset();
    }
    if (forced) {
      throw InputError(fmt::format("KVM is not usable ({}); use --accel tcg", obstacle));
    }
    log::info("using software emulation, as KVM is not usable: {}", obstacle);
    machine.accelerator = Accelerator::emulation;
  }
  session_ = std::make_unique<Session>(machine, port);
}

Guest::~Guest() = default;

Outcome Guest::run(const Job& job) {
  return session_->run(job);
}

bool Guest::is_fit() const {
  return session_->is_fit();
}

}  // namespace ovcam::vm
