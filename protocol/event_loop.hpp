// An Asio event loop on a thread of its own. Include it only from .cpp files: Asio is slow to
// parse.
#pragma once

#include <chrono>
#include <csignal>
#include <thread>

#include <boost/asio/basic_waitable_timer.hpp>
#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/basic_stream_descriptor.hpp>
#include <boost/asio/post.hpp>
#include <pthread.h>

namespace ovcam {

class EventLoop {
 public:
  // With the executor's own type, Asio needs no allocation to erase it.
  using Executor = boost::asio::io_context::executor_type;
  using Stream = boost::asio::posix::basic_stream_descriptor<Executor>;
  using Timer = boost::asio::basic_waitable_timer<
      std::chrono::steady_clock, boost::asio::wait_traits<std::chrono::steady_clock>, Executor>;
  using Error = boost::system::error_code;

  /// The thread takes no signals. `name` has at most 15 characters.
  explicit EventLoop(const char* name) {
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    thread_ = std::thread([this] { context_.run(); });
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
    pthread_setname_np(thread_.native_handle(), name);
  }
  ~EventLoop() { join(); }
  EventLoop(const EventLoop&) = delete;
  EventLoop& operator=(const EventLoop&) = delete;

  [[nodiscard]] Executor executor() { return context_.get_executor(); }

  template <class Task>
  void post(Task&& task) {
    boost::asio::post(context_, std::forward<Task>(task));
  }

  /// Waits until nothing is left to do or to wait for.
  void join() {
    work_.reset();
    if (thread_.joinable()) {
      thread_.join();
    }
  }

 private:
  boost::asio::io_context context_{1};
  boost::asio::executor_work_guard<Executor> work_{context_.get_executor()};
  std::thread thread_;
};

}  // namespace ovcam
