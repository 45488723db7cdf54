#include "runner/vm/guest/job_services.hpp"

#include <sys/socket.h>

#include "runner/vm/link/archive.hpp"
#include "runner/vm/link/services.hpp"
#include "runner/vm/reports/fields.hpp"
#include "support/log.hpp"
#include "support/open_files.hpp"

namespace ovcam::vm {
namespace {

/// Cuts the camera's connection to QEMU when the guest's own connection ends.
struct CableEnd : Tunnel::Filter {
  void ended(bool /*by_other_end*/) override {
    ::shutdown(usbredir.get(), SHUT_RDWR);
    ours = {};
  }

  FileDescriptor ours;
  FileDescriptor usbredir;
};

struct CoverageEnd : Tunnel::Filter {
  void incoming(ByteView bytes, ByteQueue& /*out*/) override {
    unread.append(bytes);
    if (auto message = take_message<std::vector<GuestFile>>(unread)) {
      *files = std::move(*message);
      ours = {};
    }
  }

  FileDescriptor ours;
  std::vector<GuestFile>* files = nullptr;
  ByteQueue unread;
};

template <class Filter>
Tunnel::End end_with(std::shared_ptr<Filter> filter) {
  auto [ours, tunnels] = socket_pair();
  filter->ours = std::move(ours);
  return {std::move(tunnels), std::move(filter)};
}

}  // namespace

JobServices::JobServices(Tunnel& tunnel, const Job& job, const Qemu& qemu)
    : tunnel_(tunnel), job_(job), qemu_(qemu) {
  tunnel_.set_acceptor([this](std::string_view name) -> Tunnel::End {
    try {
      return accept(name);
    } catch (const std::runtime_error& error) {
      log::warning("cannot give the guest its connection to {}: {}", name, error.what());
      return {};
    }
  });
}

std::vector<GuestFile> JobServices::finish() {
  tunnel_.set_acceptor(nullptr);
  return std::move(coverage_);
}

Tunnel::End JobServices::accept(std::string_view name) {
  if (name == service::coverage) {
    const auto end = std::make_shared<CoverageEnd>();
    end->files = &coverage_;
    return end_with(end);
  }
  if (!name.starts_with(service::cable)) {
    return job_.services(name);
  }
  const std::size_t camera = number_in(name.substr(service::cable.size()));
  const auto end = std::make_shared<CableEnd>();
  end->usbredir = qemu_.connect_usbredir(camera);
  const bool is_plugged_in = end->usbredir && camera < job_.busids.size() &&
                             job_.plug_in(camera, duplicate_descriptor(end->usbredir.get(), 0));
  return is_plugged_in ? end_with(end) : Tunnel::End();
}

}  // namespace ovcam::vm
