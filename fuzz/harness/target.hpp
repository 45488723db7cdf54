// What a fuzz target is, and what it has to work with. docs/hardening.md says how to add one.
#pragma once

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "support/bytes.hpp"
#include "support/file_descriptor.hpp"

namespace ovcam::fuzz {

/// Defining one at namespace scope registers it. `name` is that of its file and of its corpus.
struct Target {
  Target(std::string_view target_name, void (*function)(ByteView));

  std::string_view name;
  /// It catches what the code under test may throw. Any other exception is a finding.
  void (*run)(ByteView);
};

[[nodiscard]] std::vector<Target>& targets();

/// Aborts unless the promise holds.
void require(bool holds, std::string_view promise);

/// Hands out an input from its front, and zeros after its end.
class Input {
 public:
  explicit Input(ByteView bytes) : rest_(bytes) {}

  [[nodiscard]] bool empty() const { return rest_.empty(); }
  [[nodiscard]] ByteView rest() const { return rest_; }

  ByteView bytes(std::size_t most) {
    const std::size_t count = std::min(most, rest_.size());
    return std::exchange(rest_, rest_.subspan(count)).first(count);
  }
  std::uint8_t byte() { return empty() ? 0 : bytes(1)[0]; }
  std::uint16_t word() {
    const std::uint8_t low = byte();
    return static_cast<std::uint16_t>(byte() << 8 | low);
  }
  const auto& one_of(const auto& choices) { return choices[byte() % choices.size()]; }

 private:
  ByteView rest_;
};

[[nodiscard]] inline std::string text_of(ByteView bytes) {
  return {bytes.begin(), bytes.end()};
}

/// A regular file that never touches a disk.
class MemoryFile {
 public:
  explicit MemoryFile(ByteView content);
  [[nodiscard]] std::filesystem::path path() const;

 private:
  FileDescriptor file_;
};

}  // namespace ovcam::fuzz
