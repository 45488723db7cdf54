#include "runner/vm/link/tunnel.hpp"

#include <array>
#include <cerrno>
#include <cstring>

#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/socket.h>

namespace ovcam::vm {
namespace {

/// The two IDs that no connection has.
constexpr std::uint32_t line_id = 0;
constexpr std::uint32_t stop_id = 1;
/// What one direction of a connection may have on its way.
constexpr std::uint32_t tunnel_window = 1 << 20;

bool would_block() {
  return errno == EAGAIN || errno == EINTR;
}

}  // namespace

Tunnel::Tunnel(int line, std::function<void()> prepare)
    : line_(line), epoll_(::epoll_create1(EPOLL_CLOEXEC)), stop_(::eventfd(0, EFD_CLOEXEC)) {
  std::uint32_t none = 0;
  watch(stop_id, stop_.get(), none, EPOLLIN);
  watch(line_id, line_, line_events_, EPOLLIN);
  thread_ = std::thread([this, prepare = std::move(prepare)] {
    if (prepare) {
      prepare();
    }
    run();
  });
}

Tunnel::~Tunnel() {
  ::eventfd_write(stop_.get(), 1);
  thread_.join();
}

void Tunnel::open(std::string_view service, End end) {
  const std::lock_guard lock(mutex_);
  open_locked(service, std::move(end));
  write_line();
}

void Tunnel::forward(std::string service, FileDescriptor listener) {
  const std::lock_guard lock(mutex_);
  add(++last_id_, {std::move(listener)}, std::move(service));
}

void Tunnel::set_acceptor(Acceptor acceptor) {
  const std::lock_guard lock(mutex_);
  acceptor_ = std::move(acceptor);
  for (auto& [id, connection] : std::exchange(connections_, {})) {
    watch(id, connection.end.socket.get(), connection.watched_events, 0);
    note_end(connection, false);
    send_frame(id, FrameType::end);
    send_frame(id, FrameType::refusal);
  }
  write_line();
}

void Tunnel::run() {
  std::array<epoll_event, 16> events{};
  while (true) {
    const int count = ::epoll_wait(epoll_.get(), events.data(), events.size(), -1);
    bool is_connected = true;
    std::unique_lock lock(mutex_);
    for (const epoll_event& event : std::span(events).first(std::max(count, 0))) {
      const std::uint32_t id = event.data.u32;
      if (id == stop_id) {
        return;
      }
      if (id == line_id) {
        is_connected = read_line();
      } else if (const auto found = connections_.find(id); found != connections_.end()) {
        read_socket(id, found->second);
        update(id, found->second);
      }
    }
    write_line();
    lock.unlock();
    if (!is_connected) {
      // A virtio port is cut for a moment when the guest resumes.
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
  }
}

void Tunnel::add(std::uint32_t id, End end, std::string service) {
  Connection& connection = connections_[id];
  connection = {.end = std::move(end), .service = std::move(service), .credit = tunnel_window};
  update(id, connection);
}

void Tunnel::open_locked(std::string_view service, End end) {
  send_frame(++last_id_, FrameType::open,
             {reinterpret_cast<const std::uint8_t*>(service.data()), service.size()});
  add(last_id_, std::move(end));
}

void Tunnel::send_frame(std::uint32_t id, FrameType type, ByteView payload) {
  const Header header{id, type, static_cast<std::uint32_t>(payload.size())};
  unsent_.append({reinterpret_cast<const std::uint8_t*>(&header), sizeof header});
  unsent_.append(payload);
}

bool Tunnel::read_line() {
  // A virtio port gives a page at a time.
  constexpr ssize_t page = 4096;
  std::array<std::uint8_t, 65536> buffer;
  ssize_t count = page;
  for (int reads = 0; reads < 16 && count >= page; ++reads) {
    count = ::read(line_, buffer.data(), buffer.size());
    received_.append(ByteView(buffer).first(std::max<ssize_t>(count, 0)));
  }
  const bool is_connected = count > 0 || (count < 0 && would_block());
  for (Header header{}; received_.size() >= sizeof header;) {
    std::memcpy(&header, received_.view().data(), sizeof header);
    if (received_.size() - sizeof header < header.length) {
      break;
    }
    take_frame(header, received_.view().subspan(sizeof header, header.length));
    received_.consume(sizeof header + header.length);
  }
  return is_connected;
}

void Tunnel::write_line() {
  // The kernel copies a write into one allocation, and the agent traces those that are larger.
  constexpr std::size_t most_at_once = 8192;
  while (!unsent_.empty()) {
    const ssize_t count =
        ::write(line_, unsent_.view().data(), std::min(unsent_.size(), most_at_once));
    if (count < 0 && would_block()) {
      break;
    }
    unsent_.consume(count < 0 ? unsent_.size() : count);
  }
  watch(line_id, line_, line_events_, unsent_.empty() ? EPOLLIN : EPOLLIN | EPOLLOUT);
}

void Tunnel::take_frame(const Header& header, ByteView payload) {
  const std::uint32_t id = header.connection;
  if (header.type == FrameType::open) {
    End end = acceptor_ ? acceptor_({reinterpret_cast<const char*>(payload.data()), payload.size()})
                        : End();
    if (end.socket) {
      add(id, std::move(end));
    } else {
      send_frame(id, FrameType::end);
      send_frame(id, FrameType::refusal);
    }
    return;
  }
  const auto found = connections_.find(id);
  if (found == connections_.end()) {
    return;
  }
  Connection& connection = found->second;
  if (header.type == FrameType::data && connection.end.filter) {
    connection.end.filter->incoming(payload, connection.unwritten);
  } else if (header.type == FrameType::data) {
    connection.unwritten.append(payload);
  } else if (header.type == FrameType::credit) {
    connection.credit += tunnel_window / 2;
  } else if (header.type == FrameType::end) {
    connection.other_end_is_done = true;
    note_end(connection, true);
  } else {
    connection.reads = false;
  }
  connection.credit_owed += header.type == FrameType::data ? header.length : 0;
  update(id, connection);
}

void Tunnel::read_socket(std::uint32_t id, Connection& connection) {
  const int socket = connection.end.socket.get();
  if (!connection.service.empty()) {
    if (FileDescriptor client{::accept4(socket, nullptr, nullptr, SOCK_CLOEXEC)}) {
      open_locked(connection.service, {std::move(client)});
    }
    return;
  }
  if (!connection.reads || connection.credit <= 0) {
    return;
  }
  std::array<std::uint8_t, 65536> buffer;
  const ssize_t count = ::recv(socket, buffer.data(), buffer.size(), MSG_DONTWAIT);
  if (count < 0 && would_block()) {
    return;
  }
  if (count <= 0) {
    connection.reads = false;
    note_end(connection, false);
    send_frame(id, FrameType::end);
    return;
  }
  ByteView bytes = ByteView(buffer).first(count);
  if (connection.end.filter) {
    filtered_.consume(filtered_.size());
    connection.end.filter->outgoing(bytes, filtered_);
    bytes = filtered_.view();
  }
  connection.credit -= std::ssize(bytes);
  send_frame(id, FrameType::data, bytes);
}

void Tunnel::update(std::uint32_t id, Connection& connection) {
  const int socket = connection.end.socket.get();
  ByteQueue& unwritten = connection.unwritten;
  if (connection.writes && !unwritten.empty()) {
    const ssize_t count =
        ::send(socket, unwritten.view().data(), unwritten.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
    unwritten.consume(std::max<ssize_t>(count, 0));
    if (count < 0 && !would_block()) {
      connection.writes = false;
      send_frame(id, FrameType::refusal);
    }
  }
  if (connection.writes && unwritten.empty() && connection.other_end_is_done) {
    connection.writes = false;
    ::shutdown(socket, SHUT_WR);
  }
  unwritten.consume(connection.writes ? 0 : unwritten.size());
  for (; unwritten.size() < tunnel_window && connection.credit_owed >= tunnel_window / 2;
       connection.credit_owed -= tunnel_window / 2) {
    send_frame(id, FrameType::credit);
  }
  const std::uint32_t reading = connection.reads && connection.credit > 0 ? +EPOLLIN : 0U;
  watch(id, socket, connection.watched_events, reading | (unwritten.empty() ? 0U : +EPOLLOUT));
  if (!connection.reads && !connection.writes) {
    note_end(connection, true);
    connections_.erase(id);
  }
}

void Tunnel::note_end(Connection& connection, bool by_other_end) {
  if (!std::exchange(connection.has_ended, true) && connection.end.filter) {
    connection.end.filter->ended(by_other_end);
  }
}

/// A descriptor with no events is left out, or its hang-up would be reported for ever.
void Tunnel::watch(std::uint32_t id, int descriptor, std::uint32_t& watched, std::uint32_t events) {
  if (events != watched) {
    epoll_event event{.events = events, .data = {.u32 = id}};
    const int operation = events == 0    ? EPOLL_CTL_DEL
                          : watched == 0 ? EPOLL_CTL_ADD
                                         : EPOLL_CTL_MOD;
    ::epoll_ctl(epoll_.get(), operation, descriptor, &event);
    watched = events;
  }
}

}  // namespace ovcam::vm
