#include "runner/vm/agent/bpf.hpp"

#include <cerrno>
#include <cstring>

#include <sys/syscall.h>
#include <unistd.h>

namespace ovcam::vm::agent::bpf {
namespace {

std::uint64_t address_of(const void* object) {
  return reinterpret_cast<std::uintptr_t>(object);
}

/// The kernel wants zeros in every field that a command does not use.
int system_call(bpf_cmd command, const std::function<void(bpf_attr&)>& fill) {
  bpf_attr fields;
  std::memset(&fields, 0, sizeof fields);
  fill(fields);
  return static_cast<int>(::syscall(SYS_bpf, command, &fields, sizeof fields));
}

}  // namespace

Map::Map(std::size_t value_size, std::size_t capacity, bpf_map_type type)
    : capacity_(capacity), map_(system_call(BPF_MAP_CREATE, [&](bpf_attr& fields) {
        fields.map_type = type;
        fields.key_size = sizeof(std::uint64_t);
        fields.value_size = value_size;
        fields.max_entries = capacity;
      })) {}

bool Map::run(bpf_cmd command, const std::uint64_t* key, void* result) const {
  return system_call(command, [&](bpf_attr& fields) {
           fields.map_fd = map_.get();
           fields.key = address_of(key);
           fields.value = address_of(result);
         }) == 0;
}

bool Map::find(std::uint64_t key, void* value) const {
  return run(BPF_MAP_LOOKUP_ELEM, &key, value);
}

void Map::insert(std::uint64_t key, void* value) const {
  run(BPF_MAP_UPDATE_ELEM, &key, value);
}

std::size_t Map::move_out(void* values) const {
  std::vector<std::uint64_t> keys(capacity_);
  std::uint64_t position = 0;
  bpf_attr fields;
  std::memset(&fields, 0, sizeof fields);
  fields.batch.out_batch = address_of(&position);
  fields.batch.keys = address_of(keys.data());
  fields.batch.values = address_of(values);
  fields.batch.count = capacity_;
  fields.batch.map_fd = map_.get();
  // It fails with ENOENT when it has come to the map's end.
  const bool has_moved =
      ::syscall(SYS_bpf, BPF_MAP_LOOKUP_AND_DELETE_BATCH, &fields, sizeof fields) == 0 ||
      errno == ENOENT;
  return has_moved ? fields.batch.count : 0;
}

void Program::emit(int code, Register target, Register source, std::ptrdiff_t offset,
                   std::int32_t number) {
  code_.push_back(
      {static_cast<std::uint8_t>(code), target, source, static_cast<std::int16_t>(offset), number});
}

void Program::compute(int operation, Register target, Register source) {
  emit(BPF_ALU64 | operation | BPF_X, target, source, 0, 0);
}

void Program::compute(int operation, Register target, std::int32_t number) {
  emit(BPF_ALU64 | operation, target, r0, 0, number);
}

void Program::load(Register target, Register base, int offset) {
  emit(BPF_LDX | BPF_MEM | BPF_DW, target, base, offset, 0);
}

void Program::store(Register base, int offset, Register source) {
  emit(BPF_STX | BPF_MEM | BPF_DW, base, source, offset, 0);
}

void Program::clear(Register base, int offset) {
  emit(BPF_ST | BPF_MEM | BPF_DW, base, r0, offset, 0);
}

void Program::point_at_stack(Register target, int offset) {
  compute(BPF_MOV, target, frame);
  compute(BPF_ADD, target, offset);
}

void Program::point_at(Register target, const Map& map) {
  emit(BPF_LD | BPF_DW, target, Register{BPF_PSEUDO_MAP_FD}, 0, map.descriptor());
  emit(0, r0, r0, 0, 0);  // the upper half of the number
}

void Program::call(bpf_func_id helper) {
  emit(BPF_JMP | BPF_CALL, r0, r0, 0, helper);
}

void Program::end() {
  compute(BPF_MOV, r0, 0);
  emit(BPF_JMP | BPF_EXIT, r0, r0, 0, 0);
}

void Program::unless(Register value, int comparison, std::int32_t number, const Block& block) {
  const std::size_t jump = code_.size();
  emit(BPF_JMP | comparison, value, r0, 0, number);
  block();
  code_[jump].off = static_cast<std::int16_t>(code_.size() - jump - 1);
}

void Program::end_if(Register value, int comparison, std::int32_t number) {
  emit(BPF_JMP | comparison, value, r0, 1, number);
  emit(BPF_JMP, r0, r0, 2, 0);
  end();
}

void Program::repeat(const Block& block, Register value, int comparison, std::int32_t number) {
  const std::ptrdiff_t start = std::ssize(code_);
  block();
  emit(BPF_JMP | comparison, value, r0, start - std::ssize(code_) - 1, number);
}

FileDescriptor Program::attach(const char* tracepoint) const {
  const FileDescriptor program(system_call(BPF_PROG_LOAD, [this](bpf_attr& fields) {
    fields.prog_type = BPF_PROG_TYPE_RAW_TRACEPOINT;
    fields.insns = address_of(code_.data());
    fields.insn_cnt = code_.size();
    // Only a program whose licence is compatible with the kernel's may read its memory.
    fields.license = address_of("Dual MIT/GPL");
  }));
  if (!program) {
    return {};
  }
  return FileDescriptor(system_call(BPF_RAW_TRACEPOINT_OPEN, [&](bpf_attr& fields) {
    fields.raw_tracepoint.name = address_of(tracepoint);
    fields.raw_tracepoint.prog_fd = program.get();
  }));
}

}  // namespace ovcam::vm::agent::bpf
