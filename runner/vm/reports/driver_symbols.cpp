#include "runner/vm/reports/driver_symbols.hpp"

#include <algorithm>
#include <filesystem>
#include <functional>

#include <fmt/format.h>

#include "runner/vm/kernel/elf.hpp"
#include "runner/vm/reports/fields.hpp"
#include "runner/vm/tools.hpp"
#include "support/error.hpp"
#include "support/interrupts.hpp"

namespace ovcam::vm {
namespace {

/// The address of the instruction itself, or one within the call that returns to the frame's.
std::uint64_t instruction_of(const StackFrame& frame) {
  return frame.offset - (frame.is_exact || frame.offset == 0 ? 0 : 1);
}

}  // namespace

DriverSymbols::DriverSymbols(const std::vector<Module>& modules,
                             std::vector<LoadedSection> sections)
    : modules_(modules), sections_(std::move(sections)) {
  std::ranges::reverse(sections_);  // a later module may have the addresses of an earlier one
  for (const Module& module : modules) {
    read_functions(module);
  }
}

void DriverSymbols::read_functions(const Module& module) {
  for (const ElfSymbol& symbol : elf_symbols(module.content)) {
    if (symbol.type == STT_FUNC) {
      functions_.push_back({&module, symbol.name, symbol.section_name, symbol.start, symbol.size});
    }
  }
}

bool DriverSymbols::resolve(StackFrame& frame, bool in_init) const {
  for (const LoadedSection& section : sections_) {
    const std::uint64_t offset = instruction_of(frame) - section.address;
    const auto function = std::ranges::find_if(functions_, [&](const Function& one) {
      return one.module->name == section.module && one.section == section.name &&
             offset - one.start < one.size;
    });
    if (function != functions_.end() && section.name.starts_with(".init") == in_init) {
      frame.symbol = function->name;
      frame.offset -= section.address + function->start;
      frame.size = function->size;
      frame.module = section.module;
      return true;
    }
  }
  return false;
}

void DriverSymbols::resolve(CallStack& stack) const {
  for (auto frame = stack.begin(); frame != stack.end(); ++frame) {
    // Init code is freed once it has run, so its addresses may be other code's too.
    const bool is_init = frame + 1 != stack.end() && frame[1].function() == "do_one_initcall";
    if (frame->symbol.empty() && !resolve(*frame, is_init)) {
      resolve(*frame, !is_init);
    }
  }
}

bool DriverSymbols::is_drivers(const StackFrame& frame) const {
  return std::ranges::count(modules_, frame.module, &Module::name) > 0;
}

std::string DriverSymbols::function_in(const CallStack& stack) const {
  std::string from_header;
  for (const StackFrame& frame : stack) {
    if (!is_drivers(frame)) {
      continue;
    }
    const std::vector<SourceLine> lines = source_lines(frame);
    if (lines.empty()) {
      return std::string(frame.function());
    }
    for (const SourceLine& line : lines) {
      if (has_text(line.place, ".c:")) {  // and so not one such as kref_put(), from a header
        return line.function;
      }
    }
    from_header = from_header.empty() ? frame.function() : from_header;
  }
  return from_header;
}

std::vector<SourceLine> DriverSymbols::source_lines(const StackFrame& frame) const {
  // The kernel counts the padding after a function into its size.
  const Function* function = nullptr;
  for (const Function& one : functions_) {
    if (one.module->name == frame.module && one.name == frame.symbol &&
        (function == nullptr || frame.size - one.size < frame.size - function->size)) {
      function = &one;
    }
  }
  if (function == nullptr || !has_text(function->module->content, ".debug_line")) {
    return {};
  }
  std::string output;
  try {
    output = run_tool("look up a line",
                      {"addr2line", "--functions", "--inlines", "--exe=/dev/stdin",
                       fmt::format("--section={}", function->section),
                       fmt::format("{:#x}", function->start + instruction_of(frame))},
                      {}, function->module->content);
  } catch (const InputError&) {
    return {};  // the failure is still worth reporting
  } catch (const Interrupted&) {
    return {};
  }
  std::vector<SourceLine> places;
  const auto lines = fields_of(output, "\n");
  for (std::size_t at = 0; at + 1 < lines.size(); at += 2) {
    const std::filesystem::path place = text_before(lines[at + 1], " (discriminator");
    // The compiler may split a function, and inline one part into the other.
    if (!has_text(lines[at + 1], "?") && (places.empty() || places.back().function != lines[at])) {
      places.push_back({std::string(lines[at]), place.filename()});
    }
  }
  return places;
}

}  // namespace ovcam::vm
