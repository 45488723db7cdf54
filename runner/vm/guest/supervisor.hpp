// The host's side of a running guest: sends it jobs, carries their streams and watches over it.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "runner/vm/guest/console.hpp"
#include "runner/vm/guest/freeze_detector.hpp"
#include "runner/vm/guest/guest.hpp"
#include "runner/vm/guest/qemu.hpp"
#include "runner/vm/guest/raw_terminal.hpp"
#include "runner/vm/link/relay.hpp"
#include "support/temporary_folder.hpp"

namespace ovcam::vm {

class Supervisor {
 public:
  /// The machine must outlive it.
  explicit Supervisor(const Machine& machine);

  /// Why the kernel has printed nothing in time, or nothing if it has.
  [[nodiscard]] std::string wait_for_output(std::chrono::seconds limit);

  [[nodiscard]] Outcome run(const Job& job);
  [[nodiscard]] bool is_reusable() const { return reusable_; }

 private:
  using Limit = std::optional<std::chrono::milliseconds>;

  /// The output of one job.
  struct Streams {
    Streams(const Qemu& qemu, const std::string& end_mark, bool is_quiet);
    FileDescriptor nowhere;
    Relay output;
    Relay errors;
  };

  template <class Order>
  void send_order(Order order);
  /// Holds the guest until gdb lets it go on.
  void await_debugger();
  void forget_last_job();
  /// The time-out of a step that did not end, unless the guest froze or we were interrupted.
  std::optional<runner::Failure> follow_job(const Job& job);
  /// Adds the failures, and what else needs the driver's symbols.
  void read_log(std::optional<runner::Failure> time_out, Outcome& outcome);
  /// Has the kernel print where it is stuck. The guest may not survive it.
  void ask_for_stacks();
  /// What kept the job from its end. `explained` if the kernel has reported something.
  [[nodiscard]] std::optional<runner::Failure> early_ending(bool explained) const;

  [[nodiscard]] bool is_drained() const;
  /// The errno with which our own output has failed, or 0.
  [[nodiscard]] int output_error() const;
  /// Nothing more will come of the job.
  [[nodiscard]] bool has_broken_off() const;

  /// Also ends if the job breaks off. False if the limit, a freeze or an interrupt came first.
  bool poll_until(const std::function<bool()>& reached, Limit limit);
  bool poll_once(std::chrono::milliseconds limit);
  void read_console();
  void check_heartbeat();

  const Machine& machine_;
  Qemu qemu_;
  Tunnel tunnel_;
  Console console_;
  FreezeDetector freeze_;
  Relay input_;
  FileDescriptor job_text_;
  std::optional<Relay> job_relay_;
  std::optional<Streams> streams_;
  std::optional<RawTerminal> terminal_;
  /// For the modules that gdb reads.
  std::optional<TemporaryFolder> symbol_folder_;
  bool takes_input_ = false;
  bool input_closed_ = false;
  bool qemu_ended_ = false;
  bool reusable_ = false;
};

}  // namespace ovcam::vm
