#include "support/process.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <sstream>
#include <system_error>
#include <thread>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include "support/error.hpp"
#include "support/open_files.hpp"
#include "support/text.hpp"

namespace ovcam {
namespace {

std::vector<std::string> environment_with(const std::map<std::string, std::string>& added) {
  std::vector<std::string> result;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string text = *entry;
    if (!added.contains(text.substr(0, text.find('=')))) {
      result.push_back(text);
    }
  }
  for (const auto& [name, value] : added) {
    result.push_back(fmt::format("{}={}", name, value));
  }
  return result;
}

std::vector<char*> c_strings(const std::vector<std::string>& strings) {
  std::vector<char*> result;
  result.reserve(strings.size() + 1);
  for (const std::string& text : strings) {
    result.push_back(const_cast<char*>(text.c_str()));
  }
  result.push_back(nullptr);
  return result;
}

/// Runs between fork and exec, where nothing may allocate.
bool prepare_child(const Process::Options& options,
                   const std::map<int, FileDescriptor>& descriptors) {
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (options.own_group) {
    ::setpgid(0, 0);
  }
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  std::signal(SIGPIPE, SIG_DFL);
  std::signal(SIGXFSZ, SIG_DFL);
  // Asio's sockets are inheritable, and a child that held one would keep the camera attached.
  ::close_range(STDERR_FILENO + 1, ~0U, CLOSE_RANGE_CLOEXEC);
  for (const auto& [number, descriptor] : descriptors) {
    ::dup2(descriptor.get(), number);
  }
  return options.directory.empty() || ::chdir(options.directory.c_str()) == 0;
}

}  // namespace

std::optional<std::filesystem::path> find_program(std::string_view name) {
  if (name.find('/') != std::string_view::npos) {
    return std::filesystem::exists(name) ? std::optional(std::filesystem::absolute(name))
                                         : std::nullopt;
  }
  const char* path = std::getenv("PATH");
  std::istringstream folders(
      fmt::format("{}:/usr/sbin:/sbin", path != nullptr ? path : "/usr/bin"));
  for (std::string folder; std::getline(folders, folder, ':');) {
    const std::filesystem::path program = std::filesystem::path(folder) / name;
    if (::access(program.c_str(), X_OK) == 0 && !std::filesystem::is_directory(program)) {
      return std::filesystem::absolute(program);
    }
  }
  return std::nullopt;
}

Pipe::Pipe() {
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
  }
  read_end = FileDescriptor(ends[0]);
  write_end = FileDescriptor(ends[1]);
}

Process::Process(const Options& options) : own_group_(options.own_group) {
  const std::string& name = options.arguments.at(0);
  const auto program = find_program(name);
  if (!program) {
    throw InputError(fmt::format("cannot run {}: there is no such program", name));
  }
  const std::vector<std::string> environment = environment_with(options.environment);
  const std::vector<char*> argv = c_strings(options.arguments);
  const std::vector<char*> envp = c_strings(environment);
  // The duplicates lie above every number that the child is given, so that none is overwritten.
  const int lowest =
      std::max(STDERR_FILENO,
               options.descriptors.empty() ? 0 : options.descriptors.rbegin()->first) +
      1;
  std::map<int, FileDescriptor> descriptors;
  for (const auto& [number, ours] : options.descriptors) {
    descriptors[number] = duplicate_descriptor(ours, lowest);
  }
  Pipe failure;
  failure.write_end = duplicate_descriptor(failure.write_end.get(), lowest);

  id_ = ::fork();
  if (id_ < 0) {
    throw std::system_error(errno, std::generic_category(), "cannot start " + name);
  }
  if (id_ == 0) {
    if (prepare_child(options, descriptors)) {
      ::execve(program->c_str(), argv.data(), envp.data());
    }
    const int error = errno;
    ::_exit(::write(failure.write_end.get(), &error, sizeof error) < 0 ? 126 : 127);
  }
  failure.write_end = {};
  int error = 0;
  if (::read(failure.read_end.get(), &error, sizeof error) > 0) {
    ::waitpid(id_, nullptr, 0);
    throw InputError(fmt::format("cannot run {}: {}", name, error_text(error)));
  }
}

// The child stays a zombie until here, so that its id cannot pass to a stranger before the kill.
Process::~Process() {
  signal(SIGKILL);
  while (::waitpid(id_, nullptr, 0) < 0 && errno == EINTR) {
  }
}

int Process::wait() {
  std::optional<int> result;
  while (!result) {
    result = status(0);
  }
  return *result;
}

std::optional<int> Process::wait_for(std::chrono::milliseconds limit) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds poll_interval{5};
  const auto deadline = Clock::now() + limit;
  std::optional<int> result = status(WNOHANG);
  while (!result && Clock::now() < deadline) {
    std::this_thread::sleep_for(poll_interval);
    result = status(WNOHANG);
  }
  return result;
}

void Process::signal(int number) const {
  ::kill(own_group_ ? -id_ : id_, number);
}

std::optional<int> Process::status(int flags) const {
  siginfo_t info{};
  if (::waitid(P_PID, static_cast<id_t>(id_), &info, WEXITED | WNOWAIT | flags) < 0 &&
      errno != EINTR) {
    throw std::system_error(errno, std::generic_category(), "cannot wait for a child process");
  }
  if (info.si_pid == 0) {
    return std::nullopt;
  }
  return info.si_code == CLD_EXITED ? info.si_status : 128 + info.si_status;
}

}  // namespace ovcam
