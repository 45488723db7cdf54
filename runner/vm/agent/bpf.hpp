// As much of BPF as the agent needs to run two short programs at the kernel's tracepoints.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include <linux/bpf.h>

#include "support/file_descriptor.hpp"

namespace ovcam::vm::agent::bpf {

/// A call takes r1 to r5, returns r0, and keeps only r6 to r9. The stack lies below `frame`.
enum Register : std::uint8_t { r0, r1, r2, r3, r4, r5, r6, r7, r8, r9, frame };

/// A hash table with keys of 64 bits, which programs share with the agent. When one of the usual
/// type is full, a new entry replaces an old one.
class Map {
 public:
  Map(std::size_t value_size, std::size_t capacity, bpf_map_type type = BPF_MAP_TYPE_LRU_HASH);

  [[nodiscard]] int descriptor() const { return map_.get(); }
  bool find(std::uint64_t key, void* value) const;
  void insert(std::uint64_t key, void* value) const;
  /// Moves all values out, in one call. The kernel's own allocations for a call could add more.
  template <class Value>
  [[nodiscard]] std::vector<Value> take_all() const {
    std::vector<Value> values(capacity_);
    values.resize(move_out(values.data()));
    return values;
  }

 private:
  bool run(bpf_cmd command, const std::uint64_t* key, void* result) const;
  /// Returns their number.
  std::size_t move_out(void* values) const;

  std::size_t capacity_;
  FileDescriptor map_;
};

/// An assembler. Operations and comparisons are the kernel's, such as BPF_ADD and BPF_JLT, and a
/// number's sign is extended to 64 bits.
class Program {
 public:
  using Block = std::function<void()>;

  void compute(int operation, Register target, Register source);
  void compute(int operation, Register target, std::int32_t number);
  void load(Register target, Register base, int offset);
  void store(Register base, int offset, Register source);
  void clear(Register base, int offset);
  void point_at_stack(Register target, int offset);
  void point_at(Register target, const Map& map);
  void call(bpf_func_id helper);
  void end();

  void unless(Register value, int comparison, std::int32_t number, const Block& block);
  void end_if(Register value, int comparison, std::int32_t number);
  /// Runs the block, and again for as long as the comparison holds.
  void repeat(const Block& block, Register value, int comparison, std::int32_t number);

  /// It runs, with the tracepoint's arguments at r1, until the result is closed. There is no
  /// result if the kernel refuses, and errno says why.
  [[nodiscard]] FileDescriptor attach(const char* tracepoint) const;

 private:
  void emit(int code, Register target, Register source, std::ptrdiff_t offset, std::int32_t number);

  std::vector<bpf_insn> code_;
};

}  // namespace ovcam::vm::agent::bpf
