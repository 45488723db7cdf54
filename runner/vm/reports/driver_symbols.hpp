// The functions of the driver's modules, and their lines of source.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "runner/vm/kernel/modules.hpp"
#include "runner/vm/reports/stack.hpp"

namespace ovcam::vm {

/// Where the guest has loaded some of a module's code.
struct LoadedSection {
  std::string module;
  /// Such as ".text" or ".init.text".
  std::string name;
  std::uint64_t address = 0;
};

struct SourceLine {
  std::string function;
  /// "ov519.c:123"
  std::string place;
};

class DriverSymbols {
 public:
  /// The modules must outlive it.
  DriverSymbols(const std::vector<Module>& modules, std::vector<LoadedSection> sections);

  /// Names the bare addresses that are the driver's, as the kernel would have while it was loaded.
  void resolve(CallStack& stack) const;

  [[nodiscard]] bool is_drivers(const StackFrame& frame) const;
  /// The innermost function that is the driver's, even if it was inlined, or nothing.
  [[nodiscard]] std::string function_in(const CallStack& stack) const;

  /// From the innermost inlined function outwards. There are none without debug information in the
  /// module and addr2line on this machine.
  [[nodiscard]] std::vector<SourceLine> source_lines(const StackFrame& frame) const;

 private:
  struct Function {
    const Module* module = nullptr;
    std::string_view name;
    std::string_view section;
    /// Within its section.
    std::uint64_t start = 0;
    std::uint64_t size = 0;
  };

  void read_functions(const Module& module);
  bool resolve(StackFrame& frame, bool in_init) const;

  const std::vector<Module>& modules_;
  std::vector<LoadedSection> sections_;
  std::vector<Function> functions_;
};

}  // namespace ovcam::vm
