#include "protocol/serial/server.hpp"

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <system_error>
#include <utility>

#include <pthread.h>
#include <sys/eventfd.h>

#include "support/log.hpp"

namespace ovcam::serial {

Server::Server(std::unique_ptr<Port> port, Device& device, const Wiring& wiring)
    : port_(std::move(port)),
      name_(port_->name()),
      device_(device),
      stop_signal_(::eventfd(0, EFD_CLOEXEC)) {
  if (!stop_signal_) {
    throw std::system_error(errno, std::generic_category(), "cannot serve " + name_);
  }
  device_.connect(wiring);
  thread_ = std::thread([this] { serve(); });
}

bool Server::stop() {
  if (thread_.joinable()) {
    stopping_ = true;
    ::eventfd_write(stop_signal_.get(), 1);
    thread_.join();
  }
  return !failed_;
}

void Server::serve() {
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, nullptr);
  pthread_setname_np(pthread_self(), "serial");
  // A host that never stops sending must not keep the program alive.
  for (int last_reads = 8; last_reads > 0;) {
    const bool stopping = stopping_;
    try {
      const bool took_input = take_input();
      const Outlook outlook = transmit();
      if (stopping) {
        last_reads = took_input ? last_reads - 1 : 0;
      } else if (!took_input) {
        wait(outlook);
      }
    } catch (const std::exception& error) {
      log::error("the camera on {} has failed, and answers no more: {}", name_, error.what());
      failed_ = true;
      return;
    }
  }
}

bool Server::take_input() {
  std::array<std::uint8_t, 4096> buffer;
  const WallTime before = WallClock::now();
  const Port::Input input = port_->read(buffer);
  const Arrival arrival{WallClock::now(), input.baud};
  if (input.hung_up) {
    device_.hang_up(arrival.time);
  } else if (input.flushed) {
    device_.flush(arrival.time);
  } else if (input.length == 0) {
    device_.rest(before);
    return false;
  }
  for (ByteView left = ByteView(buffer).first(input.length); !left.empty();) {
    left = left.subspan(device_.receive(left, arrival));
    transmit();
  }
  return true;
}

Outlook Server::transmit() {
  return device_.transmit(WallClock::now(), [this](ByteView bytes) { return port_->write(bytes); });
}

void Server::wait(const Outlook& outlook) {
  const auto [first, second] = port_->watch(outlook.pending, outlook.blocked);
  std::array<pollfd, 3> watched = {first, second, {stop_signal_.get(), POLLIN, 0}};
  timespec patience{};
  const bool ends = outlook.deadline != never;
  if (ends) {
    const Duration left = std::max<Duration>(outlook.deadline - WallClock::now(), {});
    patience = {left / std::chrono::seconds(1), (left % std::chrono::seconds(1)).count()};
  }
  ::ppoll(watched.data(), watched.size(), ends ? &patience : nullptr, nullptr);
}

}  // namespace ovcam::serial
