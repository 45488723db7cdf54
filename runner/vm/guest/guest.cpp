#include "runner/vm/guest/guest.hpp"

#include <fmt/format.h>
#include <sys/utsname.h>

#include "runner/vm/guest/qemu.hpp"
#include "runner/vm/guest/supervisor.hpp"
#include "runner/vm/tools.hpp"
#include "support/error.hpp"
#include "support/log.hpp"
#include "support/process.hpp"

namespace ovcam::vm {
namespace {

/// A kernel that is silent for this long under KVM will never start.
constexpr std::chrono::seconds kvm_limit{8};

}  // namespace

void check_host(const std::filesystem::path& out) {
  utsname host{};
  ::uname(&host);
  if (std::string_view(host.machine) != "x86_64") {
    throw InputError("guests need an x86-64 host, since they run the host's own programs");
  }
  if (!find_program(qemu_program)) {
    require_programs({qemu_program, "depmod", "xz"});  // most kernels need these next
  }
  const std::string folder = std::filesystem::current_path() / "";
  const bool hides_out = !out.empty() && std::filesystem::absolute(out) / "" != "/out/";
  for (const std::string_view own : {"/dev/", "/proc/", "/sys/", "/out/"}) {
    if (folder.starts_with(own) && (own != "/out/" || hides_out)) {
      throw InputError(fmt::format(
          "the guest has a {} of its own, which hides this folder; start from another", own));
    }
  }
}

Guest::Guest(Machine& machine) {
  if (machine.accelerator != Accelerator::emulation) {
    const bool forced = machine.accelerator == Accelerator::kvm;
    std::string obstacle = kvm_obstacle();
    if (obstacle.empty()) {
      machine.accelerator = Accelerator::kvm;
      supervisor_ = std::make_unique<Supervisor>(machine);
      obstacle = supervisor_->wait_for_output(forced ? 4 * kvm_limit : kvm_limit);
      if (obstacle.empty()) {
        return;
      }
      supervisor_.reset();
    }
    if (forced) {
      throw InputError(fmt::format("KVM is not usable ({}); use --accel tcg", obstacle));
    }
    log::info("using software emulation, as KVM is not usable: {}", obstacle);
    machine.accelerator = Accelerator::emulation;
  }
  supervisor_ = std::make_unique<Supervisor>(machine);
}

Guest::~Guest() = default;

Outcome Guest::run(const Job& job) {
  return supervisor_->run(job);
}

bool Guest::is_reusable() const {
  return supervisor_->is_reusable();
}

}  // namespace ovcam::vm
