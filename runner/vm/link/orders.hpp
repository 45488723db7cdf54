// What the host tells the guest's agent: once in its initramfs, and then for each job.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "runner/vm/kernel/modules.hpp"

namespace ovcam::vm {

/// The file in the initramfs that holds the BootOrder.
inline constexpr const char* boot_order_file = "boot-order";

/// All of it is part of a saved guest, so it has nothing that changes from run to run.
struct BootOrder {
  std::vector<Module> modules;
  bool uses_vhci = true;
  bool has_terminal = false;
  /// See clear_free_memory().
  bool clears_memory = false;

  void fields(auto&& visit) { visit(modules, uses_vhci, has_terminal, clears_memory); }
};

struct GuestFile {
  std::string path;
  std::string content;

  void fields(auto&& visit) { visit(path, content); }
};

struct CommandOrder {
  std::vector<std::string> words;
  /// "NAME=VALUE" each.
  std::vector<std::string> environment;
  std::string directory;
  /// The words are arguments for ovcam itself, which runs them without the host's files.
  bool is_builtin = false;
  bool takes_input = true;
  /// The guest writes it to each output stream when the command has ended.
  std::string end_mark;
  std::uint16_t rows = 0;
  std::uint16_t columns = 0;

  void fields(auto&& visit) {
    visit(words, environment, directory, is_builtin, takes_input, end_mark, rows, columns);
  }
};

/// How the command's file system is made.
struct TreeOrder {
  bool has_out = false;
  /// Within the shared folder.
  std::string out_folder;
  std::string release;
  std::string module_folder;
  /// Added to the host's own.
  std::vector<GuestFile> files;

  void fields(auto&& visit) { visit(has_out, out_folder, release, module_folder, files); }
};

/// What the host wants to know beside the verdict.
struct Inquiries {
  bool coverage = false;
  /// The stacks of the driver's first few control requests that fail.
  bool failed_requests = false;
};

struct JobOrder {
  /// In the order of loading. Empty if they are those of the job before.
  std::vector<Module> driver;
  bool expects_driver = true;
  /// The driver is loaded first, and the cameras wait for a line from the host.
  bool waits_for_debugger = false;
  Inquiries inquiries;
  std::vector<std::string> busids;
  TreeOrder tree;
  CommandOrder command;
  /// A saved guest has the time and the random numbers of another day.
  std::int64_t unix_time_ns = 0;
  std::array<std::uint32_t, 8> entropy{};

  void fields(auto&& visit) {
    visit(driver, expects_driver, waits_for_debugger, inquiries, busids, tree, command,
          unix_time_ns, entropy);
  }
};

}  // namespace ovcam::vm
