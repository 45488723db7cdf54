#include "runner/vm/agent/gcov.hpp"

#include "runner/vm/agent/system.hpp"
#include "runner/vm/link/orders.hpp"
#include "runner/vm/link/services.hpp"

namespace ovcam::vm::agent {

namespace {

/// Below it, each file has the path at which the compiler would have written it.
constexpr const char* gcov_root = "/sys/kernel/debug/gcov";

}  // namespace

void require_gcov() {
  need("CONFIG_GCOV_KERNEL, which `--kernel debug` has", is_present(gcov_root));
}

void send_coverage(Tunnel& tunnel) {
  const std::string root = gcov_root;
  std::vector<GuestFile> files;
  for (const std::filesystem::path& file : std::filesystem::recursive_directory_iterator(root)) {
    if (file.extension() == ".gcda") {
      files.push_back({file.string().substr(root.size()), read_text(file)});
    }
  }
  write_text(root + "/reset", "0");
  auto [ours, tunnels] = socket_pair();
  tunnel.open(service::coverage, {std::move(tunnels)});
  write_message(ours, std::move(files));
  std::ignore = read_message<bool>(ours);  // it ends once the host has them
}

}  // namespace ovcam::vm::agent
