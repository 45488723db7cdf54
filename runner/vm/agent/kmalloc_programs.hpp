// The BPF programs of kmalloc_probes.hpp.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "runner/vm/agent/bpf.hpp"
#include "runner/vm/agent/driver_code.hpp"

namespace ovcam::vm::agent {

struct KmallocRecord {
  std::uint64_t caller;
  std::uint64_t requested;
  std::uint64_t slack;
  std::uint64_t checksum;
  /// It starts with BPF's own frames, and ends with zeros.
  std::array<std::uint64_t, 24> stack;
};

/// All by the allocation's address.
struct KmallocMaps {
  bpf::Map live{sizeof(KmallocRecord), 4096};
  bpf::Map freed{sizeof(KmallocRecord), 4096};
  /// Those whose slack had changed when they were freed.
  bpf::Map overrun{sizeof(KmallocRecord), 256};
  /// Whoever the caller is. It forgets none, and loses the key `complete` if it runs out of room.
  bpf::Map unfreed{sizeof(KmallocRecord), 4096, BPF_MAP_TYPE_HASH};
  static constexpr std::uint64_t complete = 1;
};

/// Records each allocation as `unfreed`, unless its caller is in the `transport`. One whose caller
/// is a module is also `live`, unless that is `ignored`.
[[nodiscard]] bpf::Program kmalloc_program(const KmallocMaps& maps,
                                           std::span<const LoadedModule> transport,
                                           std::span<const LoadedModule> ignored);
[[nodiscard]] bpf::Program kfree_program(const KmallocMaps& maps);

}  // namespace ovcam::vm::agent
