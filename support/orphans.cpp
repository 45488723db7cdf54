#include "support/orphans.hpp"

#include <csignal>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>

#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

namespace ovcam {
namespace {

std::set<pid_t> own_children() {
  std::set<pid_t> children;
  std::error_code error;
  for (std::filesystem::directory_iterator entry("/proc", error), end; !error && entry != end;
       entry.increment(error)) {
    // "ID (NAME) STATE PARENT ...", where the name may hold any character.
    std::string stat;
    std::getline(std::ifstream(entry->path() / "stat"), stat, '\0');
    pid_t id = 0;
    pid_t parent = 0;
    char state = 0;
    if (std::istringstream(stat) >> id &&
        std::istringstream(stat.substr(stat.rfind(')') + 1)) >> state >> parent &&
        parent == ::getpid()) {
      children.insert(id);
    }
  }
  return children;
}

}  // namespace

OrphanKeeper::OrphanKeeper() : spared_(own_children()) {
  ::prctl(PR_SET_CHILD_SUBREAPER, 1);
}

// Each round's dead leave their own children to us. A child's ID is ours until it is reaped.
OrphanKeeper::~OrphanKeeper() {
  for (bool found = true; found;) {
    found = false;
    for (const pid_t child : own_children()) {
      if (!spared_.contains(child) && ::kill(child, SIGKILL) == 0) {
        ::waitpid(child, nullptr, 0);
        found = true;
      }
    }
  }
  ::prctl(PR_SET_CHILD_SUBREAPER, 0);
}

}  // namespace ovcam
