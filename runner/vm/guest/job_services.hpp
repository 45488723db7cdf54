// The host's ends of the connections that a guest opens during one job.
#pragma once

#include <string_view>
#include <vector>

#include "runner/vm/guest/guest.hpp"
#include "runner/vm/guest/qemu.hpp"

namespace ovcam::vm {

/// They are served for as long as this object lives. The three must outlive it.
class JobServices {
 public:
  JobServices(Tunnel& tunnel, const Job& job, const Qemu& qemu);
  ~JobServices() { tunnel_.set_acceptor(nullptr); }
  JobServices(const JobServices&) = delete;
  JobServices& operator=(const JobServices&) = delete;

  /// Ends the connections, and gives the files of gcov that the guest has sent.
  [[nodiscard]] std::vector<GuestFile> finish();

 private:
  [[nodiscard]] Tunnel::End accept(std::string_view name);

  Tunnel& tunnel_;
  const Job& job_;
  const Qemu& qemu_;
  std::vector<GuestFile> coverage_;
};

}  // namespace ovcam::vm
