// What the program's own limits and addresses make slow or impossible to reach from outside.
#include <array>

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <poll.h>
#include <sys/socket.h>

#include "control/server.hpp"

namespace ovcam::control {
namespace {

using namespace std::chrono_literals;
using emulator::EventKind;
using testing::HasSubstr;
using testing::StartsWith;

void add_event(EventLog& log, EventKind kind, std::string_view text) {
  const std::array<emulator::Detail, 1> details = {{{"text", text}}};
  log.add({0ms, "1-1", kind, details});
}

void add_strike(EventLog& log, std::string_view camera, int count) {
  const std::array<emulator::Detail, 3> details = {{{"fault", std::string_view("f")},
                                                    {"phase", std::string_view("strike")},
                                                    {"strikes", count}}};
  log.add({0ms, camera, EventKind::fault, details});
}

TEST(EventLog, AFloodOfStrikesPushesOutNothingElse) {
  EventLog log(2);
  add_event(log, EventKind::fault, "kept\nwhole");
  add_strike(log, "1-1", 1);
  add_event(log, EventKind::frame, "last");
  for (int count = 1; count <= 50'000; ++count) {
    add_strike(log, "1-2", count);
  }
  EventLog::Cursor other{.cameras = {"1-1"}};
  const std::string quiet = log.read(other);
  EXPECT_THAT(quiet,
              StartsWith("id: 1\ndata: "
                         R"({"time_ms":0,"camera":"1-1","kind":"fault","text":"kept\nwhole"})"
                         "\n\nid: 2\n"));
  EXPECT_THAT(quiet, testing::AllOf(HasSubstr("id: 3\n"), testing::Not(HasSubstr("gap"))));

  EventLog::Cursor folded{.cameras = {"1-2"}, .folds_strikes = true};
  EXPECT_THAT(log.read(folded), testing::MatchesRegex("id: 50003\ndata: [^\n]*:50000.\n\n"));

  EventLog::Cursor all{.cameras = {"1-2"}};
  int missed = 0;
  int first = 0;
  ASSERT_EQ(std::sscanf(log.read(all).c_str(), "event: gap data: {\"missed\":%d} id: %d", &missed,
                        &first),
            2);
  EXPECT_EQ(first, 3 + missed + 1);
}

TEST(EventLog, DropsTheOldestOfTheKindThatTakesMostRoom) {
  EventLog log;
  add_event(log, EventKind::mistake, "kept");
  for (int count = 0; count < 100; ++count) {
    add_event(log, EventKind::frame, std::string(limits::logged_bytes / 10, 'x'));
  }
  EventLog::Cursor cursor;
  EXPECT_THAT(log.read(cursor), HasSubstr("\"kept\"}\n\nevent: gap\ndata: {\"missed\":9"));
}

TEST(EventLog, WakesOnceAndOnlyAReaderThatHasReachedTheEnd) {
  EventLog log;
  int wakes = 0;
  log.on_news([&] { ++wakes; });
  add_event(log, EventKind::frame, "unseen");
  EXPECT_EQ(wakes, 0);
  EventLog::Cursor cursor;
  EXPECT_THAT(log.read(cursor), HasSubstr("unseen"));
  add_event(log, EventKind::frame, "news");
  add_event(log, EventKind::frame, "more");
  EXPECT_EQ(wakes, 1);
}

TEST(Guard, TakesTheAddressThatTheClientConnectedToAsItsHost) {
  const auto check = [](const char* host, const char* local) {
    Guard().check({.headers = {{"host", host}}, .local_host = local}, Target("/"));
  };
  EXPECT_NO_THROW(check("192.0.2.7:8080", "192.0.2.7"));
  EXPECT_NO_THROW(check("192.0.2.7:8080", "::ffff:192.0.2.7"));
  EXPECT_NO_THROW(check("[2001:DB8::7]", "2001:db8::7"));
  EXPECT_THROW(check("192.0.2.8:8080", "192.0.2.7"), Refusal);
}

class ImpatientServer : public testing::Test {
 protected:
  ImpatientServer() {
    ListeningSocket listener = listen_on({}, "--control");
    client_ = connect_to(listener.address, 60s);
    listener_ = std::move(listener);
  }

  /// The request is waiting when the server starts, so a slow machine cannot make it late.
  void start_with(std::string_view request) {
    send(request);
    server_.emplace(std::move(listener_), api_, 200ms);
  }

  bool send(std::string_view text) {
    return ::send(client_.get(), text.data(), text.size(), MSG_NOSIGNAL) > 0;
  }

  /// Empty once the server has closed.
  std::string receive() {
    pollfd readable{client_.get(), POLLIN, 0};
    EXPECT_EQ(::poll(&readable, 1, 60'000), 1);
    std::string text(1 << 16, '\0');
    text.resize(std::max<ssize_t>(::read(client_.get(), text.data(), text.size()), 0));
    return text;
  }

  /// Sends `text` again and again, and reads nothing.
  bool is_closed_despite(std::string_view text) {
    for (int tries = 0; tries < 3000; ++tries) {
      pollfd closed{client_.get(), POLLRDHUP, 0};
      if (!send(text) || ::poll(&closed, 1, 20) == 1) {
        return true;
      }
      add_event(api_.events(), EventKind::frame, std::string(100'000, 'x'));
    }
    return false;
  }

  camera::Camera camera_{std::make_shared<scenario::Scenario>(), 0};
  Api api_{{&camera_}, {}};
  ListeningSocket listener_;
  FileDescriptor client_;
  std::optional<Server> server_;
};

TEST_F(ImpatientServer, ClosesAnIdleConnection) {
  start_with("");
  EXPECT_EQ(receive(), "");
}

TEST_F(ImpatientServer, ClosesARequestThatTrickles) {
  start_with("GET / HTTP/1.1\r\nX: ");
  EXPECT_TRUE(is_closed_despite("x"));
}

TEST_F(ImpatientServer, ClosesAnEventStreamThatIsNotRead) {
  start_with("GET /api/v1/events HTTP/1.1\r\nHost: localhost\r\n\r\n");
  EXPECT_TRUE(is_closed_despite("x"));
}

TEST_F(ImpatientServer, KeepsAQuietEventStreamOpenWithComments) {
  start_with("GET /api/v1/events HTTP/1.1\r\nHost: localhost\r\n\r\n");
  EXPECT_THAT(receive(), StartsWith("HTTP/1.1 200 OK"));
  EXPECT_THAT(receive(), StartsWith(":\n\n"));
  EXPECT_THAT(receive(), StartsWith(":\n\n"));
}

}  // namespace
}  // namespace ovcam::control
