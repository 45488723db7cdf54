// Processes that have left their parent and its group, as daemons do.
#pragma once

#include <set>

#include <sys/types.h>

namespace ovcam {

/// While it lives, this program adopts every descendant whose parent ends. At its own end it kills
/// and reaps all new children, so no Process may outlive it.
class OrphanKeeper {
 public:
  OrphanKeeper();
  ~OrphanKeeper();
  OrphanKeeper(const OrphanKeeper&) = delete;
  OrphanKeeper& operator=(const OrphanKeeper&) = delete;

 private:
  /// The children that were there before, as after a shell's `exec`.
  std::set<pid_t> spared_;
};

}  // namespace ovcam
