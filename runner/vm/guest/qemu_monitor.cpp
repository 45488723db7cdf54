#include "runner/vm/guest/qemu_monitor.hpp"

#include <array>
#include <cstring>
#include <thread>

#include <fmt/format.h>
#include <poll.h>
#include <sys/socket.h>

#include "runner/vm/reports/fields.hpp"
#include "support/interrupts.hpp"

namespace ovcam::vm {
namespace {

constexpr std::chrono::seconds monitor_patience{60};

/// False at the stream's end, after an interrupt, or if nothing comes.
bool append_input(const FileDescriptor& socket, std::string& text) {
  std::array<char, 65536> buffer;
  const ssize_t count = wait_for_event(socket.get(), POLLIN, monitor_patience)
                            ? ::read(socket.get(), buffer.data(), buffer.size())
                            : 0;
  text.append(buffer.data(), std::max<ssize_t>(count, 0));
  return count > 0;
}

bool send_with_descriptor(const FileDescriptor& socket, std::string text, int descriptor) {
  iovec data{text.data(), text.size()};
  msghdr message{.msg_iov = &data, .msg_iovlen = 1};
  alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof descriptor)> control{};
  if (descriptor >= 0) {
    message.msg_control = control.data();
    message.msg_controllen = control.size();
    auto* header = reinterpret_cast<cmsghdr*>(control.data());
    header->cmsg_len = CMSG_LEN(sizeof descriptor);
    header->cmsg_level = SOL_SOCKET;
    header->cmsg_type = SCM_RIGHTS;
    std::memcpy(CMSG_DATA(header), &descriptor, sizeof descriptor);
  }
  return ::sendmsg(socket.get(), &message, MSG_NOSIGNAL) == std::ssize(text);
}

}  // namespace

std::optional<std::string> QemuMonitor::execute(std::string_view command,
                                                std::string_view arguments, int descriptor) {
  if (!std::exchange(is_greeted_, true)) {
    execute("qmp_capabilities");
  }
  const std::string line =
      fmt::format("{{\"execute\": \"{}\", \"arguments\": {}}}\n", command, arguments);
  return send_with_descriptor(socket_, line, descriptor) ? next_answer() : std::nullopt;
}

std::optional<std::string> QemuMonitor::next_answer() {
  while (has_text(unread_, "\n") || append_input(socket_, unread_)) {
    std::string line = unread_.substr(0, unread_.find('\n') + 1);
    unread_.erase(0, line.size());
    // The greeting and events come between the answers.
    if (line.starts_with("{\"return\"")) {
      return line;
    }
    if (line.starts_with("{\"error\"")) {
      break;
    }
  }
  return std::nullopt;
}

FileDescriptor QemuMonitor::begin_migration(std::string_view command) {
  auto [ours, qemus] = socket_pair();
  const bool has_begun =
      execute("migrate-set-capabilities",
              R"({"capabilities": [{"capability": "x-ignore-shared", "state": true}]})") &&
      execute("getfd", R"({"fdname": "state"})", qemus.get()) &&
      execute(command, R"({"uri": "fd:state"})");
  return has_begun ? std::move(ours) : FileDescriptor();
}

bool QemuMonitor::migration_completes() {
  const auto deadline = std::chrono::steady_clock::now() + monitor_patience;
  for (std::optional<std::string> status; (status = execute("query-migrate")) &&
                                          !has_text(*status, "\"failed\"") &&
                                          std::chrono::steady_clock::now() < deadline;) {
    if (has_text(*status, "\"completed\"")) {
      return true;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return false;
}

std::optional<std::string> QemuMonitor::save_state() {
  const FileDescriptor stream = execute("stop") ? begin_migration("migrate") : FileDescriptor();
  std::string state;
  while (stream && append_input(stream, state)) {
  }
  return stream && migration_completes() ? std::optional(state) : std::nullopt;
}

bool QemuMonitor::restore_state(std::string_view state) {
  FileDescriptor stream = begin_migration("migrate-incoming");
  const bool is_sent =
      stream.write_all({reinterpret_cast<const std::uint8_t*>(state.data()), state.size()});
  ::shutdown(stream.get(), SHUT_WR);
  return is_sent && migration_completes() && execute("cont");
}

}  // namespace ovcam::vm
