// Runs a host's transfers on a device: in which order, and when each is answered. It knows no
// socket and no wire message, and it reads no clock, so a test or a fuzzer can drive it.
//
// Requests take effect in the order of their arrival. Only their completions are held back, by
// pacing and by a device's delays. An endpoint that answers NAK holds up its own transfers alone.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <list>
#include <map>
#include <optional>
#include <span>

#include "protocol/usb/device.hpp"
#include "protocol/usb/host_view.hpp"
#include "protocol/usb/pacer.hpp"
#include "protocol/usb/transactions.hpp"
#include "protocol/usb/transfer.hpp"
#include "protocol/wall_clock.hpp"

namespace ovcam::usb {

/// The engine's side of a wire. The engine calls it only from advance().
class Transport {
 public:
  virtual ~Transport() = default;
  /// The engine has nothing to do. Submits or cancels one transfer, or else returns false.
  virtual bool fetch_request(WallTime now) = 0;
  /// True while the host is behind with its replies, so that the engine waits.
  [[nodiscard]] virtual bool congested() const = 0;
  virtual void completed(const Transfer& transfer) = 0;
  /// Answers TransferEngine::cancel(). A transfer that was pending never completes.
  virtual void cancelled(std::uint32_t tag, bool was_pending) = 0;
};

/// What a host may cost. docs/limits.md explains each limit.
struct TransferLimits {
  // Beyond these, submit() and cancel() throw ProtocolError.

  std::size_t pending_transfers = 256;
  /// The packet descriptors and OUT data of the transfers that wait for their turn.
  std::size_t waiting_bytes = 512 << 10;

  /// Beyond this much in transfers that are made but not yet due, the next ones wait.
  std::size_t held_bytes = 2 << 20;
  /// How long a control request or a cancellation waits behind a transfer that cannot be made yet.
  std::chrono::milliseconds overtake_time{250};
  /// How much of a device's own time a bulk transfer takes at once, before others get a turn.
  std::chrono::milliseconds bulk_time{250};
  /// The most lateness of the server's own that a stream makes up for.
  std::chrono::milliseconds catch_up{250};
  /// The most that the free clock makes up for at once.
  std::chrono::milliseconds missed_time{2'000};
};

class TransferEngine {
 public:
  /// The packets and requests of one advance(), after which other devices get their turn.
  static constexpr int slice = 40;

  struct Settings {
    Pace pace = Pace::paced;
    TransferLimits limits;
    TransferObserver observer;
    /// The device stands for one that another machine has enumerated. So it comes configured, and
    /// has its configuration and alternates again after a reset.
    bool exported = true;
    /// The device's time against wall time, unless the pace is fast. It changes no byte.
    double speed = 1;
    /// While it is true, the host has nothing to do but wait for the stream. It then gets each
    /// transfer as soon as it has dealt with the last. That changes no byte either. May be null.
    const std::atomic<bool>* host_is_idle = nullptr;
  };

  TransferEngine(Device& device, Transport& transport, Settings settings);
  TransferEngine(const TransferEngine&) = delete;
  TransferEngine& operator=(const TransferEngine&) = delete;

  /// Powers the device on; the caller detaches it. Any thread may call `wake`, to ask for an
  /// advance() that next_turn() could not foresee.
  void attach(const std::function<void()>& wake);
  /// `out_data` fills the buffer of an OUT transfer. Only an isochronous one has `packets`.
  void submit(const Submission& submission, ByteView out_data, std::span<const IsoPacket> packets,
              WallTime now);
  void cancel(std::uint64_t id, std::uint32_t tag, WallTime now);
  /// The connection is ending, so completions wait no more.
  void stop_pacing() { pacing_ = false; }

  /// Does a slice of work. Throws whatever the device or the transport throws.
  void advance(WallTime now);
  /// When to advance again, if no request comes and the congestion stays as it is.
  [[nodiscard]] WallTime next_turn(WallTime now);

  [[nodiscard]] const HostView& host_view() const { return view_; }
  [[nodiscard]] bool unplugged() const { return unplugged_; }
  /// All that will ever complete by itself has done so.
  [[nodiscard]] bool drained() const;
  [[nodiscard]] std::size_t memory() const;

 private:
  /// What the last advance() stopped for.
  enum class Wait { nothing, request, congestion, picture, held_room };

  /// A transfer or a cancellation. Each moves from queue to queue, and is then used again.
  struct Pending : Transfer {
    bool cancels = false;
    WallTime arrival;
    WallTime due;
    /// Null if the transfer is refused.
    const EndpointSummary* target = nullptr;
    std::size_t packets_made = 0;
    /// The packets that go by before its first.
    std::size_t packets_missed = 0;
    bool booked = false;
    /// The device wants it late, so its wait cannot be skipped.
    bool delayed = false;
    std::uint32_t first_frame = 0;

    [[nodiscard]] bool may_overtake() const { return cancels || type == TransferType::control; }
  };
  using Queue = std::list<Pending>;

  struct Pipe {
    Pacer pacer;
    /// Made, but not yet due.
    Queue held;
    /// Control transfers that hang, or one that got NAK and those behind it.
    Queue unanswered;
    bool worth_retrying = false;
    /// After a long run of timed NAKs, only this moment makes it worth retrying.
    WallTime resume_at = never;
    /// The bus's time, as far as this endpoint's packets have counted it.
    std::chrono::microseconds elapsed{0};
  };

  Pending& enqueue(const Submission& submission, bool cancels, std::size_t bytes, WallTime now);
  Wait work(WallTime now);
  bool retry(WallTime now);
  void retry_all();
  Wait wait_behind(Wait cause, WallTime now);
  void begin(Queue::iterator request, WallTime now);
  void begin_isochronous(Pending& transfer, WallTime now);
  void control(Queue::iterator transfer, WallTime now);
  Wait continue_transfer(WallTime now);
  void set_aside(PacketOutcome outcome, WallTime now);
  /// When a bulk or interrupt transfer is due, for the packets made so far.
  WallTime book(Pending& transfer, WallTime now);
  /// Returns how late the device wants it to be.
  WallClock::duration finish_packets(Pending& transfer);
  [[nodiscard]] bool withdraw(std::uint64_t id, Queue::iterator cancellation);
  /// Completes it now or when it is due, after those that its endpoint holds already.
  void hold(Queue& from, Queue::iterator transfer, WallTime now);
  void release(Pipe& pipe, WallTime now);
  void skip_wait(Pipe& pipe, WallTime now);
  void recycle(Queue& from, Queue::iterator request);
  void observe(TransferStage stage, const Transfer& transfer) const;
  Pipe& pipe_of(const Transfer& transfer);
  [[nodiscard]] Queue::iterator first_overtaker();

  Device& device_;
  Transport& transport_;
  Settings settings_;
  HostView view_;

  Queue waiting_;
  /// The one transfer whose packets are being made, if any.
  Queue active_;
  /// By endpoint. All control transfers share that of endpoint 0.
  std::map<std::uint8_t, Pipe> pipes_;
  Queue spare_;
  std::size_t pending_count_ = 0;

  Wait wait_ = Wait::request;
  bool pacing_ = true;
  WallTime unready_since_ = never;
  std::atomic<bool> unplugged_ = false;
  std::atomic<bool> woken_ = false;
};

}  // namespace ovcam::usb
