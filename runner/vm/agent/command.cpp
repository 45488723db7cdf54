#include "runner/vm/agent/command.hpp"

#include <cerrno>
#include <csignal>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include "runner/vm/agent/boot.hpp"
#include "runner/vm/agent/host_tree.hpp"
#include "runner/vm/agent/kernel_events.hpp"
#include "runner/vm/agent/system.hpp"
#include "runner/vm/link/relay.hpp"
#include "support/log.hpp"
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
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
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
  const int status = exit_status_of(start(order, {terminal.get(), terminal.get(), terminal.get()}));
  // The end of the session has hung the terminal up, so it must be opened anew.
  write_end_mark(open_terminal(), order);
  return status;
}

/// A port can be opened only once, which would break /dev/stdout. So the command gets pipes.
int CommandRunner::run_with_pipes(const CommandOrder& order) {
  Pipe input;
  Pipe output;
  Pipe errors;
  const pid_t command =
      start(order, {input.read_end.get(), output.write_end.get(), errors.write_end.get()});
  input.read_end = {};
  if (!order.takes_input) {
    input.write_end = {};
  }
  relaying_.emplace();
  relay_ = std::jthread(&CommandRunner::relay_streams, this, std::move(input.write_end),
                        std::move(output.read_end), std::move(errors.read_end));
  const int status = exit_status_of(command);
  ::kill(-command, SIGKILL);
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

pid_t CommandRunner::start(const CommandOrder& order, Streams streams) const {
  const pid_t command = ::fork();
  if (command < 0) {
    give_up("failed the guest cannot start the command: " + error_text(errno));
  }
  if (command == 0) {
    become_command(order, streams);
  }
  return command;
}

void CommandRunner::become_command(const CommandOrder& order, Streams streams) const {
  ::setsid();
  for (int number = 0; number < std::ssize(streams); ++number) {
    ::dup2(streams[number], number);
  }
  ::closefrom(streams.size());
  if (has_terminal_) {
    ::ioctl(STDIN_FILENO, TIOCSCTTY, 1);
  }
  ::clearenv();
  for (const std::string& variable : order.environment) {
    ::putenv(const_cast<char*>(variable.c_str()));
  }
  if (!order.is_builtin) {
    execute_in_host_tree(order);
  }
  // To load the program anew would take an emulated processor longer than the exercise does.
  ::prctl(PR_SET_NAME, "ovcam");
  const int status = program_(order.words);
  log::flush();
  ::_exit(status);
}

}  // namespace ovcam::vm::agent
