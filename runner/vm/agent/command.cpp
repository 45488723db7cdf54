#include "runner/vm/agent/command.hpp"

#include <cerrno>
#include <csignal>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include "runner/vm/agent/boot.hpp"
#include "runner/vm/agent/host_tree.hpp"
#include "runner/vm/agent/kernel_events.hpp"
#include "runner/vm/agent/system.hpp"
#include "runner/vm/link/relay.hpp"
#include "support/text.hpp"

namespace ovcam::vm::agent {
namespace {

constexpr const char* terminal_device = "/dev/hvc0";

FileDescriptor open_terminal() {
  return FileDescriptor(::open(terminal_device, O_RDWR | O_NOCTTY | O_CLOEXEC));
}

void write_end_mark(const FileDescriptor& stream, const CommandOrder& order) {
  stream.write_all(
      {reinterpret_cast<const std::uint8_t*>(order.end_mark.data()), order.end_mark.size()});
}

/// Every orphan comes to the first process, so this reaps those too.
int exit_status_of(pid_t command) {
  int status = 0;
  while (::wait(&status) != command) {
  }
  ::kill(-command, SIGKILL);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

void take_streams(std::span<const int> streams) {
  for (int number = 0; number < std::ssize(streams); ++number) {
    ::dup2(streams[number], number);
  }
  ::closefrom(static_cast<int>(streams.size()));
}

void take_environment(const CommandOrder& order) {
  ::clearenv();
  for (const std::string& variable : order.environment) {
    ::putenv(const_cast<char*>(variable.c_str()));
  }
}

/// With the statuses that a shell would give.
[[noreturn]] void execute_in_host_tree(const CommandOrder& order) {
  std::vector<char*> words;
  words.reserve(order.words.size() + 1);
  for (const std::string& word : order.words) {
    words.push_back(const_cast<char*>(word.c_str()));
  }
  words.push_back(nullptr);
  if (::chroot(host_root) != 0 || ::chdir(order.directory.c_str()) != 0) {
    fmt::print(stderr, "ovcam: cannot enter {}: {}\n", order.directory, error_text(errno));
    ::_exit(2);
  }
  std::signal(SIGPIPE, SIG_DFL);
  std::signal(SIGXFSZ, SIG_DFL);
  ::execvp(words.front(), words.data());
  const int error = errno;
  fmt::print(stderr, "ovcam: cannot run {}: {}\n", words.front(), error_text(error));
  ::_exit(error == ENOENT ? 127 : 126);
}

}  // namespace

CommandRunner::CommandRunner(ProgramEntry program, bool has_terminal)
    : program_(program), has_terminal_(has_terminal) {
  if (has_terminal) {
    need("CONFIG_VIRTIO_CONSOLE",
         KernelEvents().wait_until([] { return is_present(terminal_device); },
                                   std::chrono::seconds(20)));
  } else {
    ports_ = {open_port("stdin", O_NONBLOCK), open_port("stdout", O_NONBLOCK),
              open_port("stderr", O_NONBLOCK)};
  }
}

int CommandRunner::run(const CommandOrder& order) {
  return has_terminal_ ? run_in_terminal(order) : run_with_pipes(order);
}

void CommandRunner::kill_all() {
  ::kill(-1, SIGKILL);
  if (relaying_) {
    relaying_->write_end = {};
    relay_ = {};
    relaying_.reset();
  }
}

void CommandRunner::wait_for_all() {
  while (::wait(nullptr) > 0 || errno == EINTR) {
  }
}

int CommandRunner::run_in_terminal(const CommandOrder& order) {
  const FileDescriptor terminal = open_terminal();
  const winsize window{order.rows, order.columns};
  ::ioctl(terminal.get(), TIOCSWINSZ, &window);
  const int status = start(order, {terminal.get(), terminal.get(), terminal.get()}).get();
  // The end of the session has hung the terminal up, so it must be opened anew.
  write_end_mark(open_terminal(), order);
  return status;
}

/// A port can be opened only once, which would break /dev/stdout. So the command gets pipes.
int CommandRunner::run_with_pipes(const CommandOrder& order) {
  Pipe input;
  Pipe output;
  Pipe errors;
  std::future<int> command =
      start(order, {input.read_end.get(), output.write_end.get(), errors.write_end.get()});
  input.read_end = {};
  if (!order.takes_input) {
    input.write_end = {};
  }
  relaying_.emplace();
  relay_ = std::jthread(&CommandRunner::relay_streams, this, std::move(input.write_end),
                        std::move(output.read_end), std::move(errors.read_end));
  const int status = command.get();
  write_end_mark(output.write_end, order);
  write_end_mark(errors.write_end, order);
  return status;
}

void CommandRunner::relay_streams(FileDescriptor input, FileDescriptor output,
                                  FileDescriptor errors) const {
  std::array<Relay, 3> relays = {Relay(input ? ports_[0].get() : -1, input.get()),
                                 Relay(output.get(), ports_[1].get()),
                                 Relay(errors.get(), ports_[2].get())};
  std::array<pollfd, relays.size() + 1> watched{};
  while (watched.back().revents == 0) {
    std::ranges::transform(relays, watched.begin(), &Relay::awaited);
    watched.back() = {relaying_->read_end.get(), POLLIN, 0};  // NOLINT(*-optional-access)
    ::poll(watched.data(), watched.size(), -1);
    for (std::size_t at = 0; at < relays.size(); ++at) {
      if (watched[at].revents != 0) {
        relays[at].step();
      }
    }
    if (relays[0].done()) {
      input = {};
    }
  }
}

std::future<int> CommandRunner::start(const CommandOrder& order, Streams streams) const {
  if (order.is_builtin) {
    return start_builtin(order, streams);
  }
  const pid_t command = ::fork();
  if (command < 0) {
    give_up("failed the guest cannot start the command: " + error_text(errno));
  }
  if (command == 0) {
    ::setsid();
    take_streams(streams);
    if (has_terminal_) {
      ::ioctl(STDIN_FILENO, TIOCSCTTY, 1);
    }
    take_environment(order);
    execute_in_host_tree(order);
  }
  return std::async(std::launch::deferred, exit_status_of, command);
}

/// It is a thread with descriptors of its own. With each switch between two processes, an emulated
/// processor would forget all addresses, and the exercise and the tunnel take turns all the time.
std::future<int> CommandRunner::start_builtin(const CommandOrder& order, Streams streams) const {
  std::promise<void> has_streams;
  std::future<void> begun = has_streams.get_future();
  std::future<int> status = std::async(
      std::launch::async, [this, &order, streams, has_streams = std::move(has_streams)]() mutable {
        ::prctl(PR_SET_NAME, "ovcam");
        ::unshare(CLONE_FILES);
        take_streams(streams);
        has_streams.set_value();
        take_environment(order);
        const int result = program_(order.words);
        ::clearenv();
        return result;
      });
  begun.wait();
  return status;
}

}  // namespace ovcam::vm::agent
