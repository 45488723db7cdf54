#include "cli/guest_arguments.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "cli/rig_arguments.hpp"
#include "runner/vm/guest/guest.hpp"
#include "runner/vm/tools.hpp"
#include "support/error.hpp"
#include "support/log.hpp"
#include "support/process.hpp"

namespace ovcam::cli {

std::vector<Argument> GuestArguments::arguments(std::vector<Argument> own,
                                                const std::vector<std::string_view>& rig_names) {
  std::vector<std::string> controllers;
  controllers.reserve(vm::controllers.size());
  for (const vm::Controller& controller : vm::controllers) {
    controllers.emplace_back(controller.name);
  }
  std::vector<Argument> shared = {
      {.name = "--kernel",
       .value_name = "PATH",
       .help = "A .deb (repeat for several), an unpacked one, a vmlinuz, a build tree, or `debug`",
       .take = append_to(kernel_),
       .repeats = true},
      {.name = "--module",
       .value_name = "FILE.ko",
       .help = "Load this driver in place of the stock one. May be repeated",
       .take = append_to(machine.driver.own),
       .repeats = true},
      {"--no-driver", "", "Load no driver, and leave the camera to the command, as for libusb",
       set_flag(machine.driver.none)},
      {.name = "--param",
       .value_name = "[MODULE.]NAME=VALUE",
       .help = "A kernel or module parameter, such as gspca_ov519.frame_rate=5. May be repeated",
       .take = append_to(machine.parameters),
       .repeats = true},
      {.name = "--controller",
       .value_name = "KIND",
       .help = "The guest's USB host controller. Default: usbip, unless a routine needs a real one",
       .take =
           [this](const std::string& name) {
             plan.controller = std::ranges::find(vm::controllers, name, &vm::Controller::name);
           },
       .choices = controllers},
      {"--libv4l", "",
       "Preload libv4l, which turns the OV511's format into RGB or YUV for some programs",
       set_flag(libv4l_)},
      {.name = "--accel",
       .value_name = "KIND",
       .help = "Force KVM or software emulation (tcg). Default: KVM where it works",
       .take =
           [this](const std::string& name) {
             machine.accelerator = name == "kvm"   ? vm::Accelerator::kvm
                                   : name == "tcg" ? vm::Accelerator::emulation
                                                   : vm::Accelerator::automatic;
           },
       .choices = {"auto", "kvm", "tcg"}},
      {"--cpus", "N", "The guest's processors. Default: 1", store_number(machine.cpus, 1, 64)},
      {"--memory", "MIB", "The guest's memory. Default: 1024",
       store_number(machine.memory_mib, 256, 1 << 20)},
      {"--boot", "", "Boot each guest, in place of restoring a saved one",
       [this](const std::string&) { machine.may_restore = false; }},
  };
  std::ranges::move(rig_arguments(plan.rig, {"--clock", "--speed"}), std::back_inserter(shared));
  keep_words(shared);
  std::ranges::move(shared, std::back_inserter(own));
  std::ranges::move(rig_arguments(plan.rig, rig_names), std::back_inserter(own));
  own.push_back({"--", "COMMAND...", "What to run in the guest. Default: `ovcam exercise`",
                 append_to(plan.command)});
  return own;
}

void GuestArguments::keep_words(std::vector<Argument>& arguments) {
  for (Argument& argument : arguments) {
    argument.take = [this, name = argument.name, take = argument.take](const std::string& value) {
      take(value);
      words_.push_back(name);
      const bool is_path = name == "--module" || (name == "--kernel" && value != "debug");
      if (!value.empty()) {
        words_.push_back(is_path ? std::filesystem::absolute(value).string() : value);
      }
    };
  }
}

void GuestArguments::check() const {
  if (machine.driver.none && !machine.driver.own.empty()) {
    throw InputError("give either --no-driver or --module");
  }
  if (machine.driver.none && plan.exercises()) {
    throw InputError("the exercise needs a driver; with --no-driver, give a command after --");
  }
  if (plan.command.empty()) {
    return;
  }
  if (plan.shell) {
    throw InputError("give either --shell or a command");
  }
  const std::string& program = plan.command.front();
  if (!program.starts_with("/out/") && !find_program(program)) {
    throw InputError(fmt::format(
        "cannot run {}: there is no such program here, and the guest has this machine's", program));
  }
}

FileGuard GuestArguments::guard_inputs() const {
  FileGuard guard;
  for (const std::filesystem::path& kernel : kernel_) {
    guard.add_input(kernel, "the kernel");
  }
  for (const std::filesystem::path& module : machine.driver.own) {
    guard.add_input(module, "the module");
  }
  return guard;
}

void GuestArguments::prepare(const std::vector<const emulator::BridgeModel*>& bridges) {
  for (const emulator::BridgeModel* bridge : bridges) {
    machine.driver.stock.insert(bridge->linux_driver);
  }
  vm::check_host(machine.out);
  if (libv4l_) {
    plan.preload = vm::libv4l_wrapper();
  }
  machine.kernel = vm::Kernel::find(kernel_);
  machine.terminal = plan.shell && ::isatty(STDIN_FILENO) != 0;
}

scenario::Scenario GuestArguments::load_scenario() const {
  scenario::Scenario scenario = plan.rig.load_scenario();
  if (plan.rig.timeout && plan.rig.timeout->count() > 0) {
    scenario.timeout = plan.rig.timeout;
  }
  return scenario;
}

bool silence_cases() {
  const bool is_quiet = !log::enabled(log::Level::info);
  log::flush();
  log::set_level(log::enabled(log::Level::debug) ? log::Level::debug : log::Level::error);
  return is_quiet;
}

std::pair<std::size_t, std::size_t> parse_shard(const std::string& text) {
  const auto slash = text.find('/');
  if (slash == std::string::npos) {
    throw InputError(fmt::format("'{}' is not I/N, such as 1/4", text));
  }
  const std::size_t shards = parse_number(text.substr(slash + 1), 1, 1'000'000);
  return {parse_number(text.substr(0, slash), 1, shards), shards};
}

}  // namespace ovcam::cli
