#include "control/server.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <optional>
#include <set>

#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <fmt/format.h>
#include <sys/socket.h>

#include "protocol/event_loop.hpp"
#include "support/text.hpp"

namespace ovcam::control {
namespace {

namespace http = boost::beast::http;
using namespace std::chrono_literals;
using Error = EventLoop::Error;
using WallClock = std::chrono::steady_clock;

class HttpConnection;

/// What the connections have in common. But for `stopping`, only the network's thread uses it.
struct Shared {
  Api& api;
  std::chrono::milliseconds patience;
  std::atomic<bool> stopping = false;
  std::set<std::shared_ptr<HttpConnection>> connections;
  EventLoop network{"http"};
  // Pictures are slow to make, and no other request is to wait for one.
  EventLoop requests{"http-requests"};
  EventLoop pictures{"http-pictures"};
};

Request plain_request(http::request<http::string_body> message, int socket) {
  Request request{.method = std::string(message.method_string()),
                  .target = std::string(message.target()),
                  .body = std::move(message.body()),
                  .local_host = local_address_of(socket).host};
  for (const auto& header : message) {
    const auto [place, is_new] = request.headers.emplace(
        lower_case(std::string(header.name_string())), std::string(header.value()));
    if (!is_new) {
      place->second += ", " + std::string(header.value());
    }
  }
  return request;
}

std::string head_of(const Response& response, bool keep_alive) {
  const int status = static_cast<int>(response.status);
  std::string head = fmt::format(
      "HTTP/1.1 {} {}\r\nContent-Type: {}\r\nConnection: {}\r\nCache-Control: no-store\r\n"
      "X-Content-Type-Options: nosniff\r\nCross-Origin-Resource-Policy: same-origin\r\n"
      "Referrer-Policy: same-origin\r\n",
      status, std::string(http::obsolete_reason(http::int_to_status(status))),
      response.content_type, keep_alive ? "keep-alive" : "close");
  if (!response.events) {
    head += fmt::format("Content-Length: {}\r\n", response.body.size());
  }
  for (const auto& [name, value] : response.headers) {
    head += fmt::format("{}: {}\r\n", name, value);
  }
  return head + "\r\n";
}

Refusal refusal_of(Error error) {
  if (error == http::error::body_limit) {
    return {Status::content_too_large,
            fmt::format("the body is longer than {} bytes; send one entry at a time",
                        limits::body_bytes)};
  }
  if (error == http::error::header_limit || error == http::error::buffer_overflow) {
    return {Status::header_too_large,
            fmt::format("the headers are longer than {} bytes", limits::header_bytes)};
  }
  return {Status::bad_request, fmt::format("this is not HTTP/1.1: {}", error.message())};
}

class HttpConnection : public std::enable_shared_from_this<HttpConnection> {
 public:
  HttpConnection(Shared& shared, FileDescriptor socket)
      : shared_(shared),
        stream_(shared.network.executor(), socket.release()),
        timer_(shared.network.executor()) {}

  void read_request() {
    parser_.emplace();
    parser_->header_limit(limits::header_bytes);
    parser_->body_limit(limits::body_bytes);
    wait_for_client();
    http::async_read_header(stream_, input_, *parser_, then(&HttpConnection::read_body));
  }

  /// The log has new events.
  void wake() {
    if (std::exchange(asleep_, false)) {
      // More tend to follow, and they can go in the same write.
      set_timer(10ms, &HttpConnection::send_events);
    }
  }

  void close() {
    stream_.close();
    timer_.cancel();
    shared_.connections.erase(shared_from_this());
  }

  [[nodiscard]] bool streams() const { return cursor_.has_value(); }
  /// Since when it has waited for its client. The far future if it waits for nothing but us.
  [[nodiscard]] WallClock::time_point waiting_since() const { return waiting_since_; }

 private:
  using Step = void (HttpConnection::*)();
  using Handler = std::function<void(Error, std::size_t)>;

  /// Goes on with `next` if a read or write has succeeded.
  Handler then(Step next) {
    return [self = shared_from_this(), next](Error error, std::size_t /*bytes*/) {
      const bool is_malformed = error.category() == Error(http::error::bad_method).category() &&
                                error != http::error::end_of_stream;
      if (!self->stream_.is_open() || (error && !is_malformed)) {
        self->close();
      } else if (error) {
        self->refuse(refusal_of(error));
      } else {
        ((*self).*next)();
      }
    };
  }

  void set_timer(WallClock::duration delay, Step next) {
    timer_.expires_after(delay);
    // A wait that has ended but not yet been handled cannot be cancelled.
    timer_.async_wait([self = shared_from_this(), next, setting = ++timer_settings_](Error error) {
      if (!error && setting == self->timer_settings_ && self->stream_.is_open()) {
        ((*self).*next)();
      }
    });
  }

  void wait_for_client() {
    waiting_since_ = streams() ? WallClock::time_point::max() : WallClock::now();
    set_timer(shared_.patience, &HttpConnection::close);
  }

  void write(std::string text, Step next) {
    output_ = std::move(text);
    wait_for_client();
    boost::asio::async_write(stream_, boost::asio::buffer(output_), then(next));
  }

  void read_body() {
    if (boost::beast::iequals(parser_->get()[http::field::expect], "100-continue")) {
      parser_->get().erase(http::field::expect);
      write("HTTP/1.1 100 Continue\r\n\r\n", &HttpConnection::read_body);
    } else {
      http::async_read(stream_, input_, *parser_, then(&HttpConnection::handle));
    }
  }

  void handle() {
    ++timer_settings_;
    waiting_since_ = WallClock::time_point::max();
    keep_alive_ = parser_->keep_alive();
    Request request = plain_request(parser_->release(), stream_.native_handle());
    const bool is_picture = request.target.find(".png") != std::string::npos;
    (is_picture ? shared_.pictures : shared_.requests)
        .post([self = shared_from_this(), request = std::move(request)]() mutable {
          Shared& shared = self->shared_;
          Response response = shared.stopping ? Response() : shared.api.handle(request);
          shared.network.post(
              [self = std::move(self), response = std::move(response),
               head_only = request.method == "HEAD"] { self->respond(response, head_only); });
        });
  }

  void respond(const Response& response, bool head_only) {
    if (!stream_.is_open()) {
      return;
    }
    if (response.events && !head_only) {
      start_stream(response);
    } else {
      write(head_of(response, keep_alive_) + (head_only ? "" : response.body),
            keep_alive_ ? &HttpConnection::read_request : &HttpConnection::hang_up);
    }
  }

  void refuse(const Refusal& refusal) {
    const Response response = refusal.response();
    write(head_of(response, false) + response.body, &HttpConnection::hang_up);
  }

  /// Closing with input unread would reset the connection, and the client could lose the reply.
  void hang_up() {
    ::shutdown(stream_.native_handle(), SHUT_WR);
    discard_input();
  }

  void discard_input() {
    input_.clear();
    stream_.async_read_some(input_.prepare(limits::header_bytes),
                            then(&HttpConnection::discard_input));
  }

  void start_stream(const Response& response) {
    const auto open = std::ranges::count_if(shared_.connections, &HttpConnection::streams);
    if (std::cmp_greater_equal(open, limits::event_streams)) {
      refuse({Status::unavailable,
              fmt::format("{} event streams are open already; close one", open),
              {{"Retry-After", "1"}}});
      return;
    }
    cursor_ = response.events;
    discard_input();  // to learn when the viewer leaves
    write(head_of(response, false) + "retry: 1000\n\n", &HttpConnection::send_events);
  }

  void send_events() {
    std::string batch = shared_.api.events().read(*cursor_);
    asleep_ = batch.empty();
    if (asleep_) {
      // Counted from the last write, since events that the filter drops also end a sleep.
      set_timer(written_at_ + shared_.patience - WallClock::now(), &HttpConnection::send_heartbeat);
    } else {
      written_at_ = WallClock::now();
      write(std::move(batch), &HttpConnection::send_events);
    }
  }

  /// Keeps proxies from closing a quiet stream.
  void send_heartbeat() {
    asleep_ = false;
    written_at_ = WallClock::now();
    write(":\n\n", &HttpConnection::send_events);
  }

  Shared& shared_;
  EventLoop::Stream stream_;
  EventLoop::Timer timer_;
  std::uint64_t timer_settings_ = 0;
  WallClock::time_point waiting_since_;
  boost::beast::flat_buffer input_{2 * limits::header_bytes};
  std::optional<http::request_parser<http::string_body>> parser_;
  std::string output_;
  bool keep_alive_ = false;

  std::optional<EventLog::Cursor> cursor_;
  bool asleep_ = false;
  WallClock::time_point written_at_ = WallClock::now();
};

}  // namespace

class Server::State {
 public:
  State(FileDescriptor socket, Api& api, std::chrono::milliseconds patience)
      : shared_{api, patience},
        listener_(shared_.network.executor(), socket.release()),
        pause_(shared_.network.executor()) {
    api.events().on_news([this] {
      shared_.network.post(
          [this] { std::ranges::for_each(shared_.connections, &HttpConnection::wake); });
    });
    shared_.network.post([this] { await_client(); });
  }

  ~State() {
    shared_.api.events().on_news(nullptr);
    shared_.stopping = true;
    shared_.network.post([this] {
      listener_.close();
      pause_.cancel();
      std::ranges::for_each(std::exchange(shared_.connections, {}), &HttpConnection::close);
    });
    shared_.requests.join();
    shared_.pictures.join();
    shared_.network.join();
  }

 private:
  void await_client() {
    if (!shared_.stopping) {
      listener_.async_wait(EventLoop::Stream::wait_read, [this](Error) { accept(); });
    }
  }

  void accept() {
    if (shared_.stopping) {
      return;
    }
    FileDescriptor socket(
        ::accept4(listener_.native_handle(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
    if (!socket && errno == EAGAIN) {
      await_client();
    } else if (!socket) {
      // Out of descriptors, most likely. The listener stays readable, so a wait would spin.
      pause_.expires_after(100ms);
      pause_.async_wait([this](Error) { accept(); });
    } else {
      admit(std::move(socket));
      shared_.network.post([this] { accept(); });
    }
  }

  void admit(FileDescriptor socket) {
    if (shared_.connections.size() == limits::connections) {
      const auto oldest = std::ranges::min(shared_.connections, {}, &HttpConnection::waiting_since);
      if (oldest->waiting_since() == WallClock::time_point::max()) {
        return;
      }
      oldest->close();
    }
    tune_connection(socket.get(), 60s);
    ::setsockopt(socket.get(), SOL_SOCKET, SO_SNDBUF, &limits::socket_bytes,
                 sizeof limits::socket_bytes);
    const auto connection = std::make_shared<HttpConnection>(shared_, std::move(socket));
    shared_.connections.insert(connection);
    connection->read_request();
  }

  Shared shared_;
  EventLoop::Stream listener_;
  EventLoop::Timer pause_;
};

Server::Server(ListeningSocket listener, Api& api, std::chrono::milliseconds patience)
    : state_(std::make_unique<State>(std::move(listener.socket), api, patience)) {}

Server::~Server() = default;

}  // namespace ovcam::control
