// The module's firmware: the state machine of the host protocol. It does no I/O, and reaches the
// sensor and the line only through the chip's registers. docs/serial.md describes the protocol.
#pragma once

#include <cstdint>
#include <optional>

#include "emulator/board/bridge.hpp"
#include "emulator/ov528/firmware/baud.hpp"
#include "emulator/ov528/firmware/framer.hpp"
#include "emulator/ov528/firmware/imaging.hpp"
#include "emulator/ov528/firmware/sender.hpp"

namespace ovcam::emulator::ov528 {

/// What has yet to leave of earlier replies is no longer wanted.
struct Abandon {};

class Firmware {
 public:
  Firmware(Chip& chip, Events& events, const Dialect& dialect, std::optional<int> first_package_id);

  void power_on();
  /// Serves the snapshot button.
  void serve_interrupts();

  [[nodiscard]] Command decode(const Message& frame);
  /// A SYNC that the host sent before it had the answer to the last. It must leave no mark: a
  /// second answer would put the host two frames behind for good.
  [[nodiscard]] bool is_extra_sync(const Command& command) const;
  [[nodiscard]] ModuleState module_state(const Command& command,
                                         const serial::Arrival& arrival) const;
  void execute(const Command& command, const serial::Arrival& arrival);

  /// Runs the time-outs: the line has carried no command or reply from `quiet_since` to `now`.
  void rest(WallTime quiet_since, WallTime now);
  /// When rest() next has something to do.
  [[nodiscard]] WallTime deadline(WallTime quiet_since) const;
  void fall_asleep();
  void host_left();

  /// The pictures whose transfer has begun, and so the number of the next.
  [[nodiscard]] std::int64_t pictures_announced() const { return announced_; }
  /// Without what the chip knows.
  [[nodiscard]] BridgeStatus status() const;

  Framer framer;
  Sender sender;
  Seam<Abandon> abandons;
  /// A picture, once its last byte has been sent.
  Seam<serial::SentPicture> pictures;

 private:
  enum class State {
    awaiting_sync,  // the host knows that it must
    dozed_off,      // it may not
    just_answered,  // more SYNCs may be on their way
    handshaking,
    ready,
  };

  /// What a full reset restores.
  struct Settings {
    /// Until Initial, both kinds of picture can be had.
    serial::Encoding color = serial::Encoding::gray8;
    Size raw_size{160, 120};
    Size jpeg_size{640, 480};
    std::size_t package_size = 64;
    std::chrono::seconds sleeps_after{0};
  };

  struct JpegTransfer {
    TakenPicture picture;
    std::int64_t number = 0;
    bool sent_whole = false;
    int last_package = -1;
    /// How often in a row that one has been requested.
    int requests = 0;
  };

  [[nodiscard]] bool awake() const { return state_ >= State::just_answered; }
  [[nodiscard]] bool handshake_open() const { return awake() && state_ != State::ready; }
  [[nodiscard]] WallTime bedtime(WallTime quiet_since) const;
  [[nodiscard]] std::optional<int> package_requested(const Command& command) const;

  // The conversation, in firmware.cpp.
  void restart();
  void synchronize(const serial::Arrival& arrival);
  void ignore(const Command& command);
  void dispatch(const Command& command);
  void refuse(const Command& command, const NakError& refusal);
  void suspend(State state);
  void set_package_size(const Command& command);
  void set_baudrate(const Command& command);
  void reset(const Command& command);
  void power_off(const Command& command);
  void set_light(const Command& command);
  void set_levels(const Command& command);
  void set_sleep(const Command& command);

  // Pictures, in pictures.cpp.
  void initial(const Command& command);
  void snapshot(const Command& command);
  void get_picture(const Command& command);
  void send_package(int number);
  void note_request(int number, std::size_t length);
  [[nodiscard]] TakenPicture take(bool jpeg, Memory memory, int skipped_frames);
  void count_sent(JpegTransfer& transfer);
  void end_transfer();

  Chip& chip_;
  Events& events_;
  const Dialect& dialect_;
  int first_package_id_;
  Imaging imaging_{chip_, dialect_};
  BaudControl baud_{chip_, dialect_, events_};

  State state_ = State::awaiting_sync;
  Settings settings_;
  std::optional<TakenPicture> snapshot_;
  /// Only a JPEG's stays open.
  std::optional<JpegTransfer> transfer_;
  WallTime synchronized_at_;
  /// The end of State::just_answered. It counts from the first rest(), when the answer has left.
  WallTime repeats_until_ = never;
  std::int64_t announced_ = 0;
  BridgeStatus status_;
};

}  // namespace ovcam::emulator::ov528
