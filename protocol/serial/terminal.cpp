// The pseudo-terminal. It uses the kernel's own termios2, since the C library's knows few rates.
#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <thread>
#include <tuple>
#include <utility>

#include <asm/termbits.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include "protocol/serial/port.hpp"
#include "support/error.hpp"
#include "support/log.hpp"
#include "support/text.hpp"

namespace ovcam::serial {
namespace {

namespace fs = std::filesystem;

constexpr int terminal_flags = O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC;

/// What a run that was killed leaves: a link to a terminal that has gone, or whose number a newer
/// one has taken.
bool is_leftover(const fs::path& link, const fs::path& own_terminal) {
  std::error_code not_a_link;
  const fs::path target = fs::read_symlink(link, not_a_link);
  struct stat of_link{};
  struct stat of_target{};
  if (target.parent_path() != own_terminal.parent_path() || ::lstat(link.c_str(), &of_link) != 0) {
    return false;
  }
  return target == own_terminal || ::stat(target.c_str(), &of_target) != 0 ||
         std::tie(of_target.st_ctim.tv_sec, of_target.st_ctim.tv_nsec) >
             std::tie(of_link.st_mtim.tv_sec, of_link.st_mtim.tv_nsec);
}

void make_link(const fs::path& link, const fs::path& terminal) {
  std::error_code error;
  if (is_leftover(link, terminal)) {
    fs::remove(link, error);
  }
  fs::create_symlink(terminal, link, error);
  if (error) {
    throw InputError(fmt::format(
        "cannot make the link {}: {}; give --link another path", printable(link.native()),
        error == std::errc::file_exists ? "a file or a running camera has that name"
                                        : error.message()));
  }
}

class Terminal final : public Port {
 public:
  Terminal(std::optional<fs::path> link, int baud) : link_(std::move(link)), first_baud_(baud) {
    plug_in();
  }
  ~Terminal() override { keep_unplugged(); }

  void plug_in() override {
    const fs::path earlier = path_;
    master_ = FileDescriptor(::posix_openpt(terminal_flags));
    std::array<char, 64> path{};
    if (master_ && ::grantpt(master_.get()) == 0 && ::unlockpt(master_.get()) == 0 &&
        ::ptsname_r(master_.get(), path.data(), path.size()) == 0) {
      path_ = path.data();
      stand_in_ = FileDescriptor(::open(path_.c_str(), terminal_flags));
    }
    if (!stand_in_ || !make_raw(stand_in_.get(), first_baud_)) {
      throw InputError(fmt::format("cannot open a pseudo-terminal: {}; --listen serves TCP instead",
                                   error_text(errno)));
    }
    int on = 1;
    has_packets_ = ::ioctl(master_.get(), TIOCPKT, &on) == 0;
    if (link_) {
      make_link(*link_, path_);
    } else if (!earlier.empty() && earlier != path_) {
      log::warning("{} is back as {}; --link gives it a name that stays", earlier.native(),
                   path_.native());
    }
  }

  void keep_unplugged() override {
    std::error_code ignored;
    if (master_ && link_ && fs::read_symlink(*link_, ignored) == path_) {
      fs::remove(*link_, ignored);
    }
    stand_in_ = {};
    master_ = {};
  }

  [[nodiscard]] std::string name() const override { return link_.value_or(path_); }

  Input read(ByteSpan buffer) override {
    const ssize_t got = ::read(master_.get(), buffer.data(), buffer.size());
    if (got < 0 && (errno == EAGAIN || errno == EINTR)) {
      return {};
    }
    if (got <= 0) {
      await_client();
      return {.hung_up = true};
    }
    auto length = static_cast<std::size_t>(got);
    if (has_packets_) {
      if (buffer[0] != TIOCPKT_DATA) {
        return {.flushed = (buffer[0] & TIOCPKT_FLUSHREAD) != 0};
      }
      std::copy_n(buffer.begin() + 1, --length, buffer.begin());
    }
    if (stand_in_) {
      // A real port forgets a client's claim to sole use when it is closed. This one would not.
      ::ioctl(stand_in_.get(), TIOCNXCL);
      stand_in_ = {};
    }
    return {.length = length, .baud = baud()};
  }

  std::size_t write(ByteView bytes) override {
    const ssize_t taken = ::write(master_.get(), bytes.data(), bytes.size());
    if (taken >= 0) {
      return static_cast<std::size_t>(taken);
    }
    return errno == EAGAIN || errno == EINTR ? 0 : bytes.size();
  }

  std::array<Watch, 2> watch(const Backlog& backlog) override {
    return {{{master_.get(), true, backlog.blocked}}};
  }

 private:
  [[nodiscard]] std::optional<int> baud() const {
    termios2 settings{};
    const bool known = ::ioctl(master_.get(), TCGETS2, &settings) == 0 && settings.c_ospeed > 0;
    return known ? std::optional<int>(std::min(settings.c_ospeed, 1U << 30)) : std::nullopt;
  }

  void await_client() {
    stand_in_ = FileDescriptor(::open(path_.c_str(), terminal_flags));
    if (stand_in_) {
      ::ioctl(stand_in_.get(), TCFLSH, TCIFLUSH);  // the next client must not get the last one's
    } else {
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
    }
  }

  FileDescriptor master_;
  /// Holds the client's end open until a client speaks: with nobody there, poll() never waits.
  FileDescriptor stand_in_;
  fs::path path_;
  std::optional<fs::path> link_;
  int first_baud_;
  /// Each read starts with a byte that tells of the client's flushes.
  bool has_packets_ = false;
};

}  // namespace

std::unique_ptr<Port> open_terminal(const std::optional<fs::path>& link, int baud) {
  return std::make_unique<Terminal>(link, baud);
}

bool make_raw(int terminal, int baud) {
  termios2 settings{};
  settings.c_cflag = CS8 | CREAD | CLOCAL | BOTHER;
  settings.c_ispeed = settings.c_ospeed = baud;
  settings.c_cc[VMIN] = 1;
  // Programs that use the C library can read only a rate that has a name.
  if (baud == 115'200) {
    settings.c_cflag = CS8 | CREAD | CLOCAL | B115200;
  }
  return ::ioctl(terminal, TCSETSF2, &settings) == 0;
}

}  // namespace ovcam::serial
