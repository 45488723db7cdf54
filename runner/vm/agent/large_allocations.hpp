// Follows what kmalloc() takes straight from the page allocator, where SLUB's checks do not reach.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string_view>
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
  /// The allocations that have had this page, live or freed, from the latest on.
  [[nodiscard]] std::vector<Allocation> owners_of(std::uint64_t page) const;

 private:
  struct Block {
    Allocation allocation;
    std::uint64_t serial = 0;
    bool freed = false;
  };

  /// By the number of the first page.
  std::map<std::uint64_t, Block> blocks_;
  std::uint64_t serial_ = 0;
  /// For each processor, the block whose stack it prints next.
  std::map<std::uint64_t, std::uint64_t> latest_;
  /// The block whose stack is being read.
  std::optional<std::uint64_t> current_;
};

}  // namespace ovcam::vm::agent
