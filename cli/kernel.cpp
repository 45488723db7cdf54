// ovcam kernel: fills the cache that `ovcam vm` boots from, and says where things are.
#include "runner/vm/kernel/kernel.hpp"

#include <fmt/format.h>

#include "cli/command.hpp"
#include "runner/vm/kernel/cache.hpp"
#include "support/error.hpp"
#include "support/interrupts.hpp"

namespace ovcam::cli {
namespace {

class KernelCommand : public Subcommand {
 public:
  std::vector<Argument> arguments() override {
    return {
        {"--headers", "", "Fetch its headers too, and print their folder, for `make -C`",
         set_flag(headers_)},
        {"--debug", "",
         "Build the kernel for `--kernel debug`, with KASAN and more, and print its folder, which "
         "also serves `make -C`",
         set_flag(debug_)},
        {"--refresh", "", "Replace the cached kernel with the distribution's newest",
         set_flag(refresh_)},
    };
  }

  int run() override {
    catch_interrupts();
    std::filesystem::path folder =
        debug_ ? vm::cached_debug_kernel(refresh_) : vm::cached_distribution_kernel(refresh_);
    if (headers_ && !debug_) {
      folder = vm::cached_headers(vm::Kernel::in_tree(folder, folder).release);
    }
    fmt::print("{}\n", folder.string());
    return exit_good;
  }

 private:
  bool headers_ = false;
  bool debug_ = false;
  bool refresh_ = false;
};

}  // namespace

std::unique_ptr<Subcommand> make_kernel() {
  return std::make_unique<KernelCommand>();
}

}  // namespace ovcam::cli
