#include "vm/guest/guest.hpp"

#include <array>
#include <cerrno>
#include <random>

#include <fmt/core.h>
#include <sys/socket.h>
#include <sys/utsname.h>

#include "support/error.hpp"
#include "support/interrupts.hpp"
#include "support/log.hpp"
#include "support/text.hpp"
#include "vm/guest/console.hpp"
#include "vm/guest/initramfs.hpp"
#include "vm/guest/qemu.hpp"
#include "vm/guest/raw_terminal.hpp"
#include "vm/guest/relay.hpp"
#include "vm/tools.hpp"

namespace ovcam::vm {
namespace {

using Clock = std::chrono::steady_clock;
using std::chrono::seconds;

/// A kernel that is silent for this long under KVM will never start.
constexpr seconds kvm_patience{8};
/// For the guest to list its stuck tasks.
constexpr seconds answer_patience{3};
constexpr std::size_t tail_lines = 20;

/// Its first byte is in no text, so a relay hardly ever holds output back to look for the rest.
std::string new_end_mark() {
  std::random_device random;
  return fmt::format("\xfe{:08x}{:08x}", random(), random());
}

/// A running guest.
class Session {
 public:
  Session(const Machine& machine, const Job& job, const std::string& end_mark = new_end_mark())
      : job_(job),
        qemu_(machine, job, make_initramfs(machine.modules, machine.kernel, job, end_mark)),
        input_(STDIN_FILENO, (job.terminal ? qemu_.output : qemu_.input).get()),
        output_(qemu_.output.get(), STDOUT_FILENO, end_mark),
        errors_(qemu_.errors.get(), STDERR_FILENO, end_mark) {}

  /// Why the kernel has not shown a sign of life in time, or nothing if it has.
  std::string wait_for_life(seconds patience) {
    pump_until([this] { return !console_.empty() || qemu_ended_; }, Clock::now() + patience);
    if (!console_.empty() || was_interrupted()) {
      return {};
    }
    return qemu_ended_ ? qemu_.complaints() : "a guest does not start on it";
  }

  Outcome finish() {
    const auto deadline = job_.timeout ? start_ + *job_.timeout : Clock::time_point::max();
    const bool in_time = pump_until([this] { return is_over(); }, deadline);
    const std::string ending = in_time ? early_ending() : give_up();
    Outcome outcome{console_.reports().exit,  console_.troubles(),
                    console_.reports().notes, console_.log(),
                    console_.driver_log(),    output_.recent() + errors_.recent()};
    if (!ending.empty()) {
      outcome.failures.push_back(ending);
    }
    return outcome;
  }

 private:
  [[nodiscard]] bool is_over() const {
    const Console::Reports& said = console_.reports();
    const bool drained = output_.done() && (job_.terminal || errors_.done());
    return ((said.exit || qemu_ended_) && drained) || output_.error() != 0 ||
           errors_.error() != 0 || !said.lacks.empty() || !said.failed.empty();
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
    if (const int error = std::max(output_.error(), errors_.error()); error != 0) {
      return fmt::format("cannot pass on the command's output: {}", error_text(error));
    }
    if (said.exit || !console_.troubles().empty()) {
      return {};
    }
    if (console_.empty()) {
      throw InputError(
          fmt::format("QEMU ended before the kernel printed anything; a kernel of your own needs "
                      "CONFIG_SERIAL_8250_CONSOLE=y\n{}",
                      qemu_.complaints()));
    }
    return fmt::format("the guest stopped before the command ended{}\n{}",
                       console_.tail(tail_lines), qemu_.complaints());
  }

  std::string give_up() {
    if (was_interrupted()) {
      return "interrupted";
    }
    ::send(qemu_.console.get(), "\n", 1, MSG_NOSIGNAL);
    pump_until([this] { return console_.reports().answered || qemu_ended_; },
               Clock::now() + answer_patience);
    return fmt::format("timed out after {:g} s, {}; --timeout sets the limit{}",
                       std::chrono::duration<double>(*job_.timeout).count(),
                       console_.reports().running ? "in the command" : "before the command began",
                       console_.tail(2 * tail_lines));
  }

  /// False if the deadline or an interrupt came first.
  template <class Condition>
  bool pump_until(Condition reached, Clock::time_point deadline) {
    while (!reached()) {
      const auto left = std::min<Clock::duration>(deadline - Clock::now(), std::chrono::hours(1));
      if (left.count() <= 0 || !pump(std::chrono::ceil<std::chrono::milliseconds>(left))) {
        return false;
      }
    }
    return true;
  }

  bool pump(std::chrono::milliseconds limit) {
    // Input waits for the command, so a guest that fails early takes none.
    const bool wants_input = console_.reports().running && !input_closed_;
    if (wants_input && job_.terminal && !terminal_) {
      terminal_.emplace();
    } else if (wants_input && !job_.terminal && (input_.done() || ::isatty(STDIN_FILENO) != 0)) {
      ::shutdown(qemu_.input.get(), SHUT_WR);
      input_closed_ = true;
    }
    const std::array relays = {&input_, &output_, &errors_};
    std::array<pollfd, 5> watched = {
        wants_input && !input_closed_ ? input_.awaited() : pollfd{-1, 0, 0},
        output_.awaited(),
        errors_.awaited(),
        {qemu_ended_ ? -1 : qemu_.console.get(), POLLIN, 0},
        {interrupt_descriptor(), POLLIN, 0}};
    ::poll(watched.data(), watched.size(), static_cast<int>(limit.count()));
    for (std::size_t index = 0; index < relays.size(); ++index) {
      if (watched[index].revents != 0) {
        relays[index]->step();
      }
    }
    if (watched[3].revents != 0) {
      read_console();
    }
    return watched[4].revents == 0;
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

  const Job& job_;
  Clock::time_point start_ = Clock::now();
  Qemu qemu_;
  Console console_;
  Relay input_;
  Relay output_;
  Relay errors_;
  std::optional<RawTerminal> terminal_;
  bool input_closed_ = false;
  bool qemu_ended_ = false;
};

}  // namespace

void check_host() {
  utsname host{};
  ::uname(&host);
  if (std::string_view(host.machine) != "x86_64") {
    throw InputError("the guest runs this machine's programs, so that must be an x86-64");
  }
  require_programs({qemu_program, "busybox", "socat", "usbip"});
}

Outcome run_guest(Machine& machine, const Job& job) {
  if (machine.accelerator != Accelerator::emulation) {
    const bool forced = machine.accelerator == Accelerator::kvm;
    std::string obstacle = kvm_obstacle();
    if (obstacle.empty()) {
      machine.accelerator = Accelerator::kvm;
      Session session(machine, job);
      obstacle = session.wait_for_life(forced ? 4 * kvm_patience : kvm_patience);
      if (obstacle.empty()) {
        return session.finish();
      }
    }
    if (forced) {
      throw InputError(fmt::format("KVM is not usable ({}); use --accel tcg", obstacle));
    }
    log::info("using software emulation, as KVM is not usable: {}", obstacle);
    machine.accelerator = Accelerator::emulation;
  }
  return Session(machine, job).finish();
}

}  // namespace ovcam::vm
