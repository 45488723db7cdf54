// Which lines of a driver have run, from the counters of gcov.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "runner/vm/link/orders.hpp"

namespace ovcam::vm {

/// The counters in a .gcda file: how often the code took each of its arcs.
[[nodiscard]] std::vector<std::uint64_t> arc_counts(std::string data);

class Coverage {
 public:
  /// Adds the counts of one job's .gcda files.
  void add(const std::vector<GuestFile>& files);
  [[nodiscard]] std::vector<GuestFile> files() const;

  /// As an lcov tracefile, without the kernel's own headers. Throws InputError if there are no
  /// counts, or if gcov cannot read them.
  [[nodiscard]] std::string lcov() const;

 private:
  /// By their paths.
  std::map<std::string, std::string> files_;
};

}  // namespace ovcam::vm
