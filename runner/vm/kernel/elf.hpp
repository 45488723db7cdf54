// Reads and changes a kernel module's ELF file. A damaged file only gives fewer results.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include <elf.h>

namespace ovcam::vm {

/// It points into the file.
struct ElfSymbol {
  std::string_view name;
  /// Such as STT_FUNC.
  int type = 0;
  std::uint32_t section = 0;
  std::string_view section_name;
  /// Within its section.
  std::uint64_t start = 0;
  std::uint64_t size = 0;
};

[[nodiscard]] std::vector<ElfSymbol> elf_symbols(std::string_view file);

/// Makes the pointers in the variable of that name null. The module loses its signature.
void clear_pointers(std::string& file, std::string_view variable);

}  // namespace ovcam::vm
