#include "runner/vm/agent/kmalloc_programs.hpp"

#include <cstddef>

namespace ovcam::vm::agent {
namespace {

using enum bpf::Register;

/// Of both tracepoints. Only that of kmalloc has the third.
constexpr int caller_argument = 0;
constexpr int address_argument = 8;
constexpr int size_argument = 16;

constexpr int longest_slack = 4096;
constexpr int chunk_size = 256;

/// Places on the stack.
constexpr int key_slot = -8;
constexpr int record_slot = key_slot - int{sizeof(KmallocRecord)};
constexpr int chunk_slot = record_slot - chunk_size;

constexpr int caller_field = offsetof(KmallocRecord, caller);
constexpr int requested_field = offsetof(KmallocRecord, requested);
constexpr int slack_field = offsetof(KmallocRecord, slack);
constexpr int checksum_field = offsetof(KmallocRecord, checksum);
constexpr int stack_field = offsetof(KmallocRecord, stack);

/// The addresses of modules are in the last 2 GiB, so they fit an instruction's number.
std::int32_t as_number(std::uint64_t address) {
  return static_cast<std::int32_t>(address);
}

void call_with_key(bpf::Program& program, bpf_func_id helper, const bpf::Map& map) {
  program.point_at(r1, map);
  program.point_at_stack(r2, key_slot);
  program.call(helper);
}

/// The value is at r3.
void add_to(bpf::Program& program, const bpf::Map& map) {
  program.compute(BPF_MOV, r4, std::int32_t{BPF_ANY});
  call_with_key(program, BPF_FUNC_map_update_elem, map);
}

/// Sets r7 to the slack of a request for r1 bytes. The tracepoint's own figure has SLUB's data in
/// it.
void compute_slack(bpf::Program& program) {
  program.compute(BPF_MOV, r7, r1);
  program.compute(BPF_SUB, r7, 1);
  program.compute(BPF_OR, r7, 7);
  for (const int shift : {1, 2, 4, 8, 16}) {
    program.compute(BPF_MOV, r2, r7);
    program.compute(BPF_RSH, r2, shift);
    program.compute(BPF_OR, r7, r2);
  }
  program.compute(BPF_ADD, r7, 1);
  for (const int size : {96, 192}) {  // the two that are no power of two
    program.unless(r1, BPF_JGT, size, [&] {
      program.unless(r7, BPF_JLT, size, [&] { program.compute(BPF_MOV, r7, size); });
    });
  }
  program.compute(BPF_SUB, r7, r1);
}

/// Sets r8 to the checksum of the slack, which is r7 bytes long and follows r6 bytes at the key.
void compute_checksum(bpf::Program& program) {
  program.unless(r7, BPF_JSLE, longest_slack, [&] { program.compute(BPF_MOV, r7, longest_slack); });
  program.load(r1, frame, key_slot);
  program.compute(BPF_ADD, r6, r1);
  program.compute(BPF_MOV, r8, 0);
  for (int offset = 0; offset < chunk_size; offset += 8) {
    program.clear(frame, chunk_slot + offset);
  }
  const auto add_chunk = [&program] {
    program.point_at_stack(r1, chunk_slot);
    program.compute(BPF_MOV, r2, r7);
    program.unless(r2, BPF_JSLE, chunk_size, [&] { program.compute(BPF_MOV, r2, chunk_size); });
    program.compute(BPF_MOV, r3, r6);
    program.call(BPF_FUNC_probe_read_kernel);
    for (int offset = 0; offset < chunk_size; offset += 8) {
      program.load(r1, frame, chunk_slot + offset);
      program.compute(BPF_ADD, r8, r1);
    }
    program.compute(BPF_ADD, r6, chunk_size);
    program.compute(BPF_SUB, r7, chunk_size);
  };
  program.unless(r7, BPF_JSLE, 0, [&] { program.repeat(add_chunk, r7, BPF_JSGT, 0); });
}

/// The tracepoint's arguments are at r9.
void end_if_caller_in(bpf::Program& program, std::span<const LoadedModule> modules) {
  for (const LoadedModule& module : modules) {
    program.load(r1, r9, caller_argument);  // each time, or the verifier would follow each range
    program.unless(r1, BPF_JLT, as_number(module.start),
                   [&] { program.end_if(r1, BPF_JLT, as_number(module.end)); });
  }
}

}  // namespace

bpf::Program kmalloc_program(const KmallocMaps& maps, std::span<const LoadedModule> transport,
                             std::span<const LoadedModule> ignored) {
  bpf::Program program;
  program.compute(BPF_MOV, r9, r1);
  program.load(r1, r9, address_argument);
  program.store(frame, key_slot, r1);
  // kfree_rcu() passes no tracepoint, and so leaves a record behind.
  call_with_key(program, BPF_FUNC_map_delete_elem, maps.live);
  call_with_key(program, BPF_FUNC_map_delete_elem, maps.unfreed);

  end_if_caller_in(program, transport);
  program.load(r1, r9, caller_argument);
  program.store(frame, record_slot + caller_field, r1);
  program.load(r6, r9, size_argument);
  program.store(frame, record_slot + requested_field, r6);
  program.clear(frame, record_slot + slack_field);
  program.clear(frame, record_slot + checksum_field);
  program.compute(BPF_MOV, r1, r9);
  program.point_at_stack(r2, record_slot + stack_field);
  program.compute(BPF_MOV, r3, int{sizeof KmallocRecord::stack});
  program.compute(BPF_MOV, r4, 0);
  program.call(BPF_FUNC_get_stack);
  program.point_at_stack(r3, record_slot);
  add_to(program, maps.unfreed);
  program.unless(r0, BPF_JEQ, 0, [&] {
    program.load(r7, frame, key_slot);
    program.compute(BPF_MOV, r1, std::int32_t{KmallocMaps::complete});
    program.store(frame, key_slot, r1);
    call_with_key(program, BPF_FUNC_map_delete_elem, maps.unfreed);
    program.store(frame, key_slot, r7);
  });

  program.load(r1, r9, caller_argument);
  program.end_if(r1, BPF_JLT, as_number(first_module_address));
  end_if_caller_in(program, ignored);
  program.compute(BPF_MOV, r1, r6);
  compute_slack(program);
  program.store(frame, record_slot + slack_field, r7);
  compute_checksum(program);
  program.store(frame, record_slot + checksum_field, r8);
  program.point_at_stack(r3, record_slot);
  add_to(program, maps.live);
  program.end();
  return program;
}

bpf::Program kfree_program(const KmallocMaps& maps) {
  bpf::Program program;
  program.load(r1, r1, address_argument);
  program.store(frame, key_slot, r1);
  call_with_key(program, BPF_FUNC_map_delete_elem, maps.unfreed);
  call_with_key(program, BPF_FUNC_map_lookup_elem, maps.live);
  program.end_if(r0, BPF_JEQ, 0);

  program.compute(BPF_MOV, r9, r0);
  program.load(r6, r9, requested_field);
  program.load(r7, r9, slack_field);
  compute_checksum(program);
  program.load(r1, r9, checksum_field);
  program.compute(BPF_SUB, r1, r8);
  program.unless(r1, BPF_JEQ, 0, [&] {
    program.compute(BPF_MOV, r3, r9);
    add_to(program, maps.overrun);
  });
  program.compute(BPF_MOV, r3, r9);
  add_to(program, maps.freed);
  call_with_key(program, BPF_FUNC_map_delete_elem, maps.live);
  program.end();
  return program;
}

}  // namespace ovcam::vm::agent
