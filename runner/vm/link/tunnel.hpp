// Carries any number of connections between the guest and the host, over one virtio port. It is the
// guest's only way out, and costs an emulated processor far less than a network would.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <thread>

#include "support/byte_queue.hpp"
#include "support/file_descriptor.hpp"

namespace ovcam::vm {

/// Each end has one. A connection that nobody reads holds up no other.
class Tunnel {
 public:
  /// Sees one connection's bytes, on the tunnel's thread and in the order of all connections.
  class Filter {
   public:
    virtual ~Filter() = default;
    /// From this end's socket. What it appends to `out` goes to the other end.
    virtual void outgoing(ByteView bytes, ByteQueue& out) { out.append(bytes); }
    /// From the other end. What it appends to `out` goes to the socket, in one call if that has
    /// room.
    virtual void incoming(ByteView bytes, ByteQueue& out) { out.append(bytes); }
    /// Once, when the first of the two directions ends.
    virtual void ended(bool /*by_other_end*/) {}
  };

  struct End {
    /// Without one, the connection is refused.
    FileDescriptor socket;
    /// May be null.
    std::shared_ptr<Filter> filter;
  };
  /// Gives the host's end of a connection to a service.
  using Acceptor = std::function<End(std::string_view service)>;

  /// `line` never blocks, and must outlive it. Its thread calls `prepare` first.
  explicit Tunnel(int line, std::function<void()> prepare = nullptr);
  ~Tunnel();
  Tunnel(const Tunnel&) = delete;
  Tunnel& operator=(const Tunnel&) = delete;

  // The guest opens connections.
  void open(std::string_view service, End end);
  /// Opens one for each client of a listening socket.
  void forward(std::string service, FileDescriptor listener);

  /// The host accepts them. This ends all connections, and the last acceptor is not called again.
  void set_acceptor(Acceptor acceptor);

 private:
  enum class FrameType : std::uint32_t {
    open,     // with the service's name
    data,     // with the bytes
    credit,   // the sender has room for another half of the window
    end,      // the sender will send no more
    refusal,  // the sender wants no more
  };
  struct Header {
    std::uint32_t connection;
    FrameType type;
    std::uint32_t length;
  };
  struct Connection {
    End end;
    /// Set for a listening socket.
    std::string service;
    ByteQueue unwritten;
    std::int64_t credit = 0;
    std::uint32_t credit_owed = 0;
    bool reads = true;
    bool writes = true;
    bool other_end_is_done = false;
    bool has_ended = false;
    std::uint32_t watched_events = 0;
  };

  void run();
  void add(std::uint32_t id, End end, std::string service = {});
  void open_locked(std::string_view service, End end);
  void send_frame(std::uint32_t id, FrameType type, ByteView payload = {});
  /// False if the other end has closed the line.
  bool read_line();
  void write_line();
  void take_frame(const Header& header, ByteView payload);
  void read_socket(std::uint32_t id, Connection& connection);
  /// Writes what it can, and then watches the connection or removes it.
  void update(std::uint32_t id, Connection& connection);
  static void note_end(Connection& connection, bool by_other_end);
  void watch(std::uint32_t id, int descriptor, std::uint32_t& watched, std::uint32_t events);

  int line_;
  FileDescriptor epoll_;
  FileDescriptor stop_;
  std::mutex mutex_;
  Acceptor acceptor_;
  std::map<std::uint32_t, Connection> connections_;
  std::uint32_t last_id_ = 1;
  ByteQueue received_;
  ByteQueue unsent_;
  ByteQueue filtered_;
  std::uint32_t line_events_ = 0;
  std::thread thread_;
};

}  // namespace ovcam::vm
