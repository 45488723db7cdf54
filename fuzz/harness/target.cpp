#include "fuzz/harness/target.hpp"

#include <cstdlib>

#include <fmt/format.h>
#include <sys/mman.h>

#include "support/log.hpp"

namespace ovcam::fuzz {

Target::Target(std::string_view target_name, void (*function)(ByteView))
    : name(target_name), run(function) {
  log::set_level(log::Level::error);
  targets().push_back(*this);
}

std::vector<Target>& targets() {
  static std::vector<Target> registered;
  return registered;
}

void require(bool holds, std::string_view promise) {
  if (!holds) {
    fmt::print(stderr, "broken promise: {}\n", promise);
    std::abort();
  }
}

MemoryFile::MemoryFile(ByteView content) : file_(::memfd_create("input", MFD_CLOEXEC)) {
  require(::write(file_.get(), content.data(), content.size()) == std::ssize(content),
          "the input fits in memory");
}

std::filesystem::path MemoryFile::path() const {
  return fmt::format("/proc/self/fd/{}", file_.get());
}

}  // namespace ovcam::fuzz
