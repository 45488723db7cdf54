#include "support/background_writer.hpp"

#include <algorithm>
#include <cerrno>
#include <condition_variable>
#include <csignal>
#include <mutex>
#include <string>
#include <thread>

#include <poll.h>
#include <unistd.h>

#include "support/open_files.hpp"

namespace ovcam {

// The thread shares this state and is never joined: it may be stuck in write() for good.
struct BackgroundWriter::Shared {
  FileDescriptor duplicate;
  int descriptor = -1;
  std::size_t limit = 0;
  std::mutex mutex;
  std::condition_variable changed;
  std::string queued;
  std::size_t unwritten = 0;
  int error = 0;
  bool closing = false;

  void write_until_closed() {
    std::string batch;
    std::unique_lock lock(mutex);
    while (error == 0) {
      changed.wait(lock, [this] { return closing || !queued.empty(); });
      if (queued.empty()) {
        return;
      }
      batch.clear();
      batch.swap(queued);
      for (std::string_view rest = batch; !rest.empty() && error == 0;) {
        lock.unlock();
        const ssize_t written = write_some(rest);
        lock.lock();
        error = static_cast<int>(std::max<ssize_t>(-written, 0));
        const auto done = static_cast<std::size_t>(std::max<ssize_t>(written, 0));
        rest.remove_prefix(done);
        unwritten -= done;
        changed.notify_all();
      }
    }
  }

  /// The count written, or minus errno. Small pieces let flush() tell slow from stuck.
  [[nodiscard]] ssize_t write_some(std::string_view bytes) const {
    constexpr std::size_t piece = 1 << 16;
    const ssize_t written = ::write(descriptor, bytes.data(), std::min(bytes.size(), piece));
    if (written >= 0) {
      return written;
    }
    if (errno != EAGAIN && errno != EINTR) {
      return -errno;
    }
    pollfd writable{descriptor, POLLOUT, 0};
    ::poll(&writable, 1, -1);
    return 0;
  }
};

BackgroundWriter::BackgroundWriter(int descriptor, std::size_t backlog_limit)
    : shared_(std::make_shared<Shared>()) {
  // Standard error stays open, and must be able to tell that there is no descriptor left.
  if (descriptor != STDERR_FILENO) {
    shared_->duplicate = duplicate_descriptor(descriptor);
    descriptor = shared_->duplicate.get();
  }
  shared_->descriptor = descriptor;
  shared_->limit = backlog_limit;
  std::thread([shared = shared_] {
    // Signals belong to the threads that wait for them; a closed pipe then gives EPIPE.
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, nullptr);
    shared->write_until_closed();
  }).detach();
}

BackgroundWriter::~BackgroundWriter() {
  flush();
  const std::scoped_lock lock(shared_->mutex);
  shared_->closing = true;
  shared_->changed.notify_all();
}

bool BackgroundWriter::append(std::string_view bytes) {
  const std::scoped_lock lock(shared_->mutex);
  if (shared_->error != 0 || shared_->unwritten + bytes.size() > shared_->limit) {
    return false;
  }
  shared_->queued += bytes;
  shared_->unwritten += bytes.size();
  shared_->changed.notify_all();
  return true;
}

bool BackgroundWriter::flush() {
  std::unique_lock lock(shared_->mutex);
  while (shared_->unwritten > 0 && shared_->error == 0) {
    const std::size_t before = shared_->unwritten;
    if (!shared_->changed.wait_for(
            lock, patience, [&] { return shared_->unwritten != before || shared_->error != 0; })) {
      shared_->error = ETIMEDOUT;
    }
  }
  return shared_->error == 0;
}

int BackgroundWriter::error() const {
  const std::scoped_lock lock(shared_->mutex);
  return shared_->error;
}

}  // namespace ovcam
