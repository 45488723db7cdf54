// Guests that have booted and await their first job, as files in the user's cache. To restore one
// takes a small part of the time that a boot takes under software emulation.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "support/file_descriptor.hpp"

namespace ovcam::vm {

/// What a guest has beside its memory.
struct GuestState {
  /// See QemuMonitor::save_state().
  std::string devices;
  /// What its console has printed.
  std::string log;

  void fields(auto&& visit) { visit(devices, log); }
};

struct SavedGuest {
  /// It starts with the guest's memory. QEMU maps that privately, so guests share what they keep.
  FileDescriptor file;
  GuestState state;
};

/// `key` is a digest of all that the guest was made of, and `memory_size` is in bytes.
[[nodiscard]] std::optional<SavedGuest> find_saved_guest(std::uint64_t key,
                                                         std::size_t memory_size);
/// The file appears whole or not at all, and replaces the one that has gone longest without use. A
/// failure only costs the next run a boot.
void save_guest(std::uint64_t key, const FileDescriptor& memory, std::size_t memory_size,
                GuestState state);
void discard_saved_guest(std::uint64_t key);

}  // namespace ovcam::vm
