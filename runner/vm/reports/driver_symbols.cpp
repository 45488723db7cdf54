#include "runner/vm/reports/driver_symbols.hpp"

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <functional>

#include <elf.h>
#include <fmt/core.h>

#include "runner/vm/reports/fields.hpp"
#include "runner/vm/tools.hpp"
#include "support/error.hpp"
#include "support/interrupts.hpp"

namespace ovcam::vm {
namespace {

/// Entry `index` of the table at `offset`. All zeros if the file is too short for it.
template <class Entry>
Entry elf_entry(std::string_view file, std::uint64_t offset, std::uint64_t index = 0) {
  Entry entry{};
  if (offset < file.size() && index < (file.size() - offset) / sizeof entry) {
    std::memcpy(&entry, file.data() + offset + index * sizeof entry, sizeof entry);
  }
  return entry;
}

std::string_view elf_string(std::string_view file, const Elf64_Shdr& table, std::uint64_t index) {
  const std::string_view rest = file.substr(std::min(table.sh_offset + index, file.size()));
  return rest.substr(0, rest.find('\0'));
}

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
  const std::string_view file = module.content;
  const auto header = elf_entry<Elf64_Ehdr>(file, 0);
  const auto section = [&](std::uint64_t index) {
    return elf_entry<Elf64_Shdr>(file, header.e_shoff, index);
  };
  for (int index = 0; index < header.e_shnum; ++index) {
    const Elf64_Shdr table = section(index);
    const std::uint64_t size = table.sh_type == SHT_SYMTAB ? table.sh_size : 0;
    for (std::uint64_t at = 0; at < std::min(size, file.size()) / sizeof(Elf64_Sym); ++at) {
      const auto symbol = elf_entry<Elf64_Sym>(file, table.sh_offset, at);
      if (ELF64_ST_TYPE(symbol.st_info) == STT_FUNC) {
        functions_.push_back(
            {&module, elf_string(file, section(table.sh_link), symbol.st_name),
             elf_string(file, section(header.e_shstrndx), section(symbol.st_shndx).sh_name),
             symbol.st_value, symbol.st_size});
      }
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
  const auto own = std::ranges::find_if(stack, std::bind_front(&DriverSymbols::is_drivers, this));
  if (own == stack.end()) {
    return {};
  }
  for (const SourceLine& line : source_lines(*own)) {
    if (has_text(line.place, ".c:")) {  // and so not one such as kzalloc(), from a header
      return line.function;
    }
  }
  return std::string(own->function());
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
