#include "runner/vm/kernel/elf.hpp"

#include <algorithm>
#include <cstring>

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

Elf64_Shdr elf_section(std::string_view file, std::uint64_t index) {
  return elf_entry<Elf64_Shdr>(file, elf_entry<Elf64_Ehdr>(file, 0).e_shoff, index);
}

/// Calls `visit` with each section of that type, and each of its entries and that one's place.
template <class Entry>
void for_each_entry(std::string_view file, std::uint32_t type, const auto& visit) {
  for (int index = 0; index < elf_entry<Elf64_Ehdr>(file, 0).e_shnum; ++index) {
    const Elf64_Shdr table = elf_section(file, index);
    const std::uint64_t room = file.size() - std::min(table.sh_offset, file.size());
    const std::uint64_t size = table.sh_type == type ? std::min(table.sh_size, room) : 0;
    for (std::uint64_t at = 0; at < size / sizeof(Entry); ++at) {
      visit(table, elf_entry<Entry>(file, table.sh_offset, at),
            table.sh_offset + at * sizeof(Entry));
    }
  }
}

}  // namespace

std::vector<ElfSymbol> elf_symbols(std::string_view file) {
  const Elf64_Shdr section_names = elf_section(file, elf_entry<Elf64_Ehdr>(file, 0).e_shstrndx);
  std::vector<ElfSymbol> symbols;
  for_each_entry<Elf64_Sym>(file, SHT_SYMTAB, [&](const Elf64_Shdr& table, Elf64_Sym symbol, auto) {
    symbols.push_back({elf_string(file, elf_section(file, table.sh_link), symbol.st_name),
                       ELF64_ST_TYPE(symbol.st_info), symbol.st_shndx,
                       elf_string(file, section_names, elf_section(file, symbol.st_shndx).sh_name),
                       symbol.st_value, symbol.st_size});
  });
  return symbols;
}

void clear_pointers(std::string& file, std::string_view variable) {
  const std::vector<ElfSymbol> symbols = elf_symbols(file);
  const auto found = std::ranges::find(symbols, variable, &ElfSymbol::name);
  if (found == symbols.end()) {
    return;
  }
  for_each_entry<Elf64_Rela>(
      file, SHT_RELA, [&](const Elf64_Shdr& table, Elf64_Rela entry, auto place) {
        if (table.sh_info == found->section && entry.r_offset - found->start < found->size) {
          entry.r_info = ELF64_R_INFO(0, R_X86_64_NONE);
          std::memcpy(&file[place], &entry, sizeof entry);
        }
      });
  // The kernel refuses a signature that does not fit, and takes a module that has none.
  if (constexpr std::string_view mark = "~Module signature appended~\n"; file.ends_with(mark)) {
    file.resize(file.size() - mark.size());
  }
}

}  // namespace ovcam::vm
