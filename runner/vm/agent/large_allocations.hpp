// Follows what kmalloc() takes straight from the page allocator, where SLUB's checks do not reach.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "runner/vm/agent/leaks.hpp"

namespace ovcam::vm::agent {

/// It reads the text of the kernel's trace events kmalloc, with stacks, and mm_page_free.
class LargeAllocations {
 public:
  /// Larger requests get whole pages.
  static constexpr int largest_slab_object = 8192;

  void take_line(std::string_view line);

  [[nodiscard]] std::vector<Allocation> live() const;

  struct Suspect {
    Allocation allocation;
    /// It did not have the page, but ends where that begins.
    bool lies_before = false;
  };
  /// The allocations, live or freed, that may explain damage to this page, from the latest on.
  [[nodiscard]] std::vector<Suspect> suspects_for(std::uint64_t page) const;

 private:
  struct Block {
    Allocation allocation;
    std::uint64_t serial = 0;
    bool freed = false;
  };

  /// The number of the first page, and the caller. So another caller does not hide an earlier one.
  using Key = std::pair<std::uint64_t, std::string>;

  void mark_freed(std::uint64_t page);

  std::map<Key, Block> blocks_;
  std::uint64_t serial_ = 0;
  /// For each processor, the block whose stack it prints next.
  std::map<std::uint64_t, Key> latest_;
  /// The block whose stack is being read.
  std::optional<Key> current_;
};

}  // namespace ovcam::vm::agent
