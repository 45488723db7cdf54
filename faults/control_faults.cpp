// Faults of the control pipe.
#include <algorithm>
#include <string>

#include <fmt/format.h>

#include "faults/fault.hpp"
#include "faults/groups.hpp"
#include "faults/statuses.hpp"
#include "faults/usb_traffic.hpp"

namespace ovcam::faults {
namespace {

using namespace std::chrono_literals;

/// The value of `request` that names this transfer alone. Empty if only "any" takes it.
std::string_view request_name(const ControlTransfer& transfer) {
  if (transfer.address) {
    return transfer.setup.is_in() ? "read" : "write";
  }
  if (transfer.setup.type() != usb::RequestType::standard) {
    return {};
  }
  switch (static_cast<usb::Request>(transfer.setup.request)) {
    case usb::Request::get_descriptor:
      return "get-descriptor";
    case usb::Request::set_configuration:
      return "set-configuration";
    case usb::Request::set_interface:
      return "set-interface";
    default:
      return {};
  }
}

class ControlFault : public Fault {
 public:
  using Fault::Fault;

 protected:
  [[nodiscard]] bool strikes(const ControlTransfer& transfer) const {
    return !transfer.failed() && (!target_ || transfer.address == target_->address) &&
           (request_ == "any" || request_ == request_name(transfer)) && strike();
  }

 private:
  std::optional<RegisterRef> target_ = spec().get<RegisterRef>("register");
  std::string_view request_ = spec().value<std::string>("request");
};

struct ControlStall : ControlFault, Tap<ControlRequest> {
  using ControlFault::ControlFault;
  void tap(ControlRequest& request) override {
    if (strikes(request.transfer)) {
      request.transfer.result.status = usb::Status::stall;
    }
  }
};

class ControlError : public ControlFault, public Tap<ControlRequest>, public Tap<ControlReply> {
 public:
  using ControlFault::ControlFault;
  void tap(ControlRequest& request) override { fail(request.transfer, false); }
  void tap(ControlReply& reply) override { fail(reply.transfer, true); }

 private:
  void fail(ControlTransfer& transfer, bool served) const {
    if (spec().value<bool>("served") == served && strikes(transfer)) {
      transfer.result.status = status_of(spec());
      transfer.result.length = 0;
    }
  }
};

struct ControlTimeout : ControlFault, Tap<ControlRequest> {
  using ControlFault::ControlFault;
  void tap(ControlRequest& request) override {
    if (strikes(request.transfer)) {
      request.transfer.result.hangs = true;
    }
  }
};

struct ControlDelay : ControlFault, Tap<ControlRequest> {
  using ControlFault::ControlFault;
  void tap(ControlRequest& request) override {
    if (strikes(request.transfer)) {
      request.transfer.result.delay +=
          std::chrono::ceil<std::chrono::milliseconds>(spec().value<Duration>("delay"));
    }
  }
};

struct ControlShortRead : ControlFault, Tap<ControlReply> {
  using ControlFault::ControlFault;
  void tap(ControlReply& reply) override {
    ControlTransfer& transfer = reply.transfer;
    const auto length = static_cast<std::size_t>(number("length"));
    if (transfer.setup.is_in() && transfer.result.length > length && strikes(transfer)) {
      transfer.result.length = length;
    }
  }
};

class ControlWrongValue : public ControlFault,
                          public Tap<ControlRequest>,
                          public Tap<ControlReply> {
 public:
  using ControlFault::ControlFault;
  void tap(ControlRequest& request) override {
    if (!request.transfer.setup.is_in()) {
      falsify(request.transfer, request.transfer.data);
    }
  }
  void tap(ControlReply& reply) override {
    if (reply.transfer.setup.is_in()) {
      falsify(reply.transfer, reply.transfer.data.first(reply.transfer.result.length));
    }
  }

 private:
  void falsify(const ControlTransfer& transfer, ByteSpan data) const {
    if (data.empty() || !strikes(transfer)) {
      return;
    }
    const std::int64_t mask = number("mask");
    for (std::uint8_t& byte : data) {
      byte = (byte & ~mask) | (spec().get<std::int64_t>("value").value_or(~byte) & mask);
    }
  }
};

std::string check_request(const FaultSpec& spec) {
  const auto& request = spec.value<std::string>("request");
  if (spec.find("register") == nullptr || request == "any" || request == "read" ||
      request == "write") {
    return {};
  }
  return fmt::format("a {} request has no register; leave out 'register' or 'request'", request);
}

template <class Kind>
FaultType control_fault(std::string_view name, std::string_view summary,
                        std::vector<std::string_view> requests, std::vector<Parameter> own = {}) {
  own.push_back({.name = "register",
                 .type = ParameterType::bridge_register,
                 .help = "Strikes only accesses to this register of the bridge"});
  own.push_back(
      choice_parameter("request", std::move(requests),
                       "The requests that it strikes; read and write mean register accesses"));
  return {.name = name,
          .seam = "control pipe",
          .unit = "transfers",
          .summary = summary,
          .needs = SeamKind::usb_device,
          .parameters = std::move(own),
          .make = make_fault<Kind>,
          .check = check_request};
}

}  // namespace

std::vector<FaultType> control_faults() {
  const std::vector<std::string_view> every_request = {
      "any", "read", "write", "get-descriptor", "set-configuration", "set-interface"};
  return {
      with_error(control_fault<ControlStall>(
          "control-stall", "The request stalls (EPIPE) and has no effect", every_request)),
      with_error(control_fault<ControlError>(
          "control-error", "The request fails with an error of the bus", every_request,
          {status_parameter(),
           {.name = "served",
            .type = ParameterType::flag,
            .help = "It takes effect first, and only its answer is lost",
            .fallback = false}})),
      with(
          &FaultType::withholds_replies,
          with_error(control_fault<ControlTimeout>(
              "control-timeout",
              "The request has no effect and no reply, until the host unlinks it", every_request))),
      with(&FaultType::withholds_replies,
           control_fault<ControlDelay>(
               "control-delay", "The request takes effect, but its reply comes late", every_request,
               {duration_parameter("delay", 1ms, 60s, 100ms, "Wall time before the reply")})),
      with_error(control_fault<ControlShortRead>(
          "control-short-read", "A read succeeds with fewer bytes than it should have",
          {"any", "read", "get-descriptor"},
          {integer_parameter("length", 0, 255, 0, "The bytes that are left")})),
      control_fault<ControlWrongValue>(
          "control-wrong-value", "A register's value changes on its way", {"read", "write"},
          {integer_parameter("value", 0, 0xff, std::nullopt,
                             "The value that arrives; without it, the bits are inverted"),
           integer_parameter("mask", 1, 0xff, 0xff, "The bits that change")}),
  };
}

}  // namespace ovcam::faults
