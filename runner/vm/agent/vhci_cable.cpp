#include "runner/vm/agent/vhci_cable.hpp"

#include <array>
#include <atomic>
#include <fstream>
#include <future>

#include <fmt/format.h>
#include <sys/socket.h>

#include "runner/vm/agent/host_tree.hpp"
#include "runner/vm/agent/reply_framer.hpp"
#include "runner/vm/agent/system.hpp"
#include "runner/vm/link/services.hpp"

namespace ovcam::vm::agent {
namespace {

/// USB/IP cannot announce that a device is back.
constexpr std::chrono::milliseconds import_interval{100};

/// The kernel freezes if an endpoint is disabled while vhci-hcd waits for the rest of a reply. So
/// this gives it only whole ones.
class WholeReplies : public Tunnel::Filter {
 public:
  /// From now on the connection carries transfers.
  void end_import() { is_imported_ = true; }
  /// Waits for the connection's end. True if the server closed it, and false if the kernel did.
  bool was_unplugged() { return unplugged_.get_future().get(); }

  void outgoing(ByteView bytes, ByteQueue& out) override {
    out.append(is_imported_ ? ByteView(framer_.note_requests(bytes)) : bytes);
  }

  void incoming(ByteView bytes, ByteQueue& out) override {
    (is_imported_ ? partial_ : out).append(bytes);
    while (partial_.size() >= std::max(size_, usbip::header_size)) {
      if (size_ == 0) {
        size_ = usbip::header_size + framer_.body_size(partial_.view());
      } else {
        out.append(partial_.view().first(size_));
        partial_.consume(std::exchange(size_, 0));
      }
    }
  }

  void ended(bool by_other_end) override { unplugged_.set_value(by_other_end); }

 private:
  std::atomic<bool> is_imported_ = false;
  ReplyFramer framer_;
  ByteQueue partial_;
  /// Of the reply that `partial_` starts with, once its header is there.
  std::size_t size_ = 0;
  std::promise<bool> unplugged_;
};

usbip::DeviceRecord import_device(const FileDescriptor& server, const std::string& busid) {
  Bytes request;
  usbip::encode(usbip::Operation{usbip::OperationCode::import}, request);
  usbip::encode_busid(busid, request);
  std::array<std::uint8_t, usbip::operation_size> reply{};
  std::array<std::uint8_t, usbip::record_size> record{};
  if (server.write_all(request) && server.read_exactly(reply)) {
    const usbip::OperationStatus status = usbip::decode_operation(reply).status;
    if (status != usbip::OperationStatus::good) {
      throw std::runtime_error(status == usbip::OperationStatus::no_device ? "it is unplugged"
                               : status == usbip::OperationStatus::busy    ? "another host has it"
                                                                        : "the server refused it");
    }
    if (server.read_exactly(record)) {
      return usbip::decode_record(record);
    }
  }
  throw std::runtime_error("the server closed the connection");
}

/// Where `usbip port` looks for the origin of a device.
std::string usbip_record(int port) {
  return fmt::format("{}/run/vhci_hcd/port{}", host_root, port);
}

}  // namespace

VhciCable::VhciCable(std::string busid, std::size_t index, Tunnel& tunnel)
    : Cable(std::move(busid)),
      index_(index),
      tunnel_(tunnel),
      thread_(&VhciCable::keep_attached, this) {}

void VhciCable::leave_records() {
  const std::lock_guard lock(port_mutex_);
  if (port_number_) {
    std::ofstream(usbip_record(*port_number_))
        << fmt::format("{} {} {}\n", camera_address, camera_port, busid());
  }
}

void VhciCable::release() {
  const std::lock_guard lock(port_mutex_);
  is_released_ = true;
  on_release_.notify_all();
}

void VhciCable::keep_attached() {
  while (true) {
    try {
      if (!attach()) {
        return;
      }
    } catch (const std::runtime_error& error) {
      note_detached(error.what());
    }
    std::unique_lock lock(port_mutex_);
    if (on_release_.wait_for(lock, import_interval, [this] { return is_released_; })) {
      return;
    }
  }
}

bool VhciCable::attach() {
  auto [kernels, tunnels] = socket_pair();
  // A send that had to wait for room would leave half a reply.
  constexpr int room = 64 << 20;
  ::setsockopt(tunnels.get(), SOL_SOCKET, SO_SNDBUFFORCE, &room, sizeof room);
  const auto replies = std::make_shared<WholeReplies>();
  tunnel_.open(service::usbip, {std::move(tunnels), replies});
  const usbip::DeviceRecord device = import_device(kernels, busid());
  replies->end_import();

  std::unique_lock lock(port_mutex_);
  if (is_released_) {
    return false;
  }
  const VhciPort port = attach_socket(kernels.get(), device, index_);
  kernels = {};
  port_number_ = port.number;
  note_attached(port);
  lock.unlock();
  leave_records();

  const bool unplugged = replies->was_unplugged();
  note_detached(unplugged ? "it was unplugged" : "it was detached");
  lock.lock();
  port_number_.reset();
  lock.unlock();
  if (unplugged) {
    ::unlink(usbip_record(port.number).c_str());
    // So that it gets the same port and video node again. The port may also have a new device.
    KernelEvents().wait_until([&port] { return !is_present(port.device_folder()); },
                              enumeration_limit);
  }
  return unplugged;
}

}  // namespace ovcam::vm::agent
