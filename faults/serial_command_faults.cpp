// Ways in which serial camera modules fail to take a command.
#include <chrono>

#include "emulator/board/serial_bridge.hpp"
#include "faults/fault.hpp"
#include "faults/groups.hpp"

namespace ovcam::faults {
namespace {

using namespace std::chrono_literals;
using emulator::PowerCycle;
using emulator::SerialRequest;
using serial::Id;
using serial::Nak;
using Handling = SerialRequest::Handling;

/// Gives `handling` to each command that `applies` picks.
template <bool (*applies)(const SerialRequest&, const FaultSpec&), Handling handling,
          Nak code = Nak::header>
struct CommandFault : Fault, Tap<SerialRequest> {
  using Fault::Fault;
  void tap(SerialRequest& request) override {
    if (request.untouched() && applies(request, spec()) && strike()) {
      request.handling = handling;
      request.code = code;
    }
  }
};

bool is_sync(const SerialRequest& request, const FaultSpec& /*spec*/) {
  return request.command.id == Id::sync;
}

bool is_at_wrong_rate(const SerialRequest& request, const FaultSpec& /*spec*/) {
  return request.camera.wrong_rate;
}

template <Id id>
bool is_command(const SerialRequest& request, const FaultSpec& /*spec*/) {
  return request.is(id);
}

bool follows_snapshot(const SerialRequest& request, const FaultSpec& spec) {
  return request.is(Id::get_picture) && request.previous == Id::snapshot &&
         request.quiet <= spec.get<Duration>("within").value_or(Duration::max());
}

bool is_package_request(const SerialRequest& request, const FaultSpec& /*spec*/) {
  return request.camera.package.has_value();
}

bool is_past_last_package(const SerialRequest& request, const FaultSpec& spec) {
  return request.camera.package > spec.value<std::int64_t>("package");
}

bool finds_it_idle(const SerialRequest& request, const FaultSpec& spec) {
  return request.camera.awake && request.command.id != Id::sync &&
         request.quiet >= spec.value<Duration>("idle");
}

/// It sets in once, and lasts until a power cycle.
class Silence : public Fault, public Tap<SerialRequest>, public Tap<PowerCycle> {
 public:
  using Fault::Fault;
  void tap(SerialRequest& request) override {
    silent_ = silent_ || request.quiet >= spec().get<Duration>("idle").value_or(0s);
    if (silent_ && request.untouched() && strike()) {
      request.handling = Handling::ignored;
    }
  }
  void tap(PowerCycle& /*unused*/) override { finish(); }

 private:
  bool silent_ = false;
};

class HeaderErrorLock : public Fault, public Tap<SerialRequest>, public Tap<PowerCycle> {
 public:
  using Fault::Fault;
  void tap(SerialRequest& request) override {
    locked_ = locked_ || request.follows_broken_command;
    if (!locked_ || !request.untouched()) {
      return;
    }
    if (request.command.is_urgent_reset()) {
      release();
    } else if (strike()) {
      request.handling = Handling::refused;
      request.code = Nak::header;
    }
  }
  void tap(PowerCycle& /*unused*/) override { release(); }

 private:
  void release() {
    locked_ = false;
    if (at_once_) {
      finish();
    }
  }

  bool at_once_ = spec().value<std::string>("when") == "at-once";
  bool locked_ = at_once_;
};

struct CommandSwallowed : Fault, Tap<SerialRequest> {
  using Fault::Fault;
  void tap(SerialRequest& request) override {
    const Id id = request.command.id;
    const bool at_risk = request.camera.handshake_open || spec().value<bool>("always");
    if (request.is(id) && id != Id::sync && id != Id::ack && at_risk && strike()) {
      request.command = {.id = Id::ack, .p1 = static_cast<std::uint8_t>(Id::sync)};
    }
  }
};

Parameter idle_parameter(Duration fallback, std::string_view help) {
  return duration_parameter("idle", 0ms, 1h, fallback, help);
}

template <class Kind>
FaultType serial_command_fault(std::string_view name, std::string_view summary,
                               const std::vector<Parameter>& parameters = {},
                               std::int64_t default_count = 0) {
  return {.name = name,
          .seam = "serial commands",
          .unit = "commands",
          .summary = summary,
          .needs = SeamKind::serial_protocol,
          .parameters = parameters,
          .make = make_fault<Kind>,
          .default_count = default_count};
}

}  // namespace

std::vector<FaultType> serial_command_faults() {
  return {
      serial_command_fault<CommandFault<is_sync, Handling::ignored>>(
          "slow-sync", "SYNC gets no answer. Modules usually miss 25, and at most 60", {}, 25),
      serial_command_fault<Silence>("cannot-sync",
                                    "Nothing gets an answer, until a `brown-out` cycles the power"),
      serial_command_fault<CommandFault<is_at_wrong_rate, Handling::ignored>>(
          "rate-locked",
          "The camera hears only its own rate, and before the first SYNC only the rates of its "
          "dialect. Only a pseudo-terminal shows the host's rate"),
      serial_command_fault<HeaderErrorLock>(
          "header-error-lock",
          "Everything gets NAK F0, SYNC too, until Reset with FF as its last byte or a `brown-out`",
          {choice_parameter("when", {"at-once", "interrupted"},
                            "It locks now, or after each command that stops short")}),
      serial_command_fault<CommandFault<is_command<Id::initial>, Handling::refused>>(
          "initial-refused", "The handshake works, but Initial gets NAK F0"),
      serial_command_fault<CommandSwallowed>(
          "command-swallowed",
          "If the host does not acknowledge the camera's SYNC, its next command is taken for that "
          "ACK, and has no reply or effect",
          {{.name = "always",
            .type = ParameterType::flag,
            .help = "Swallows commands after a proper handshake too",
            .fallback = false}}),
      serial_command_fault<CommandFault<follows_snapshot, Handling::misacknowledged>>(
          "wrong-ack", "Get Picture right after Snapshot gets the ACK of a Reset, and no Data",
          {duration_parameter("within", 1ms, 1h, std::nullopt,
                              "A host that waits longer is spared; without it, none is")}),
      serial_command_fault<
          CommandFault<is_command<Id::get_picture>, Handling::refused, Nak::not_ready>>(
          "not-ready", "Get Picture gets NAK 0F", {}, 1),
      serial_command_fault<CommandFault<is_package_request, Handling::ignored>>(
          "no-packages", "Data arrives, but requests for packages get no answer"),
      serial_command_fault<CommandFault<is_past_last_package, Handling::ignored>>(
          "truncated-jpeg", "The camera stops answering after a package",
          {integer_parameter("package", 0, 0xffff, 0, "The last that it sends, from 0")}),
      serial_command_fault<CommandFault<finds_it_idle, Handling::finds_it_asleep>>(
          "asleep", "After a quiet time the camera sleeps, and answers nothing until SYNC",
          {idle_parameter(1s, "The wall time with no command or reply")}),
      serial_command_fault<Silence>(
          "hung", "After a quiet time nothing gets an answer, until a `brown-out` cycles the power",
          {idle_parameter(1s, "The wall time with no command or reply")}),
  };
}

}  // namespace ovcam::faults
