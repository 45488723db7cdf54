// Call stacks, as the kernel prints them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ovcam::vm {

struct StackFrame {
  /// Empty if the kernel knew only the address, as it does once a module is unloaded.
  std::string symbol;
  /// From the symbol, or else the whole address.
  std::uint64_t offset = 0;
  /// The symbol's. It tells apart two static functions of one name.
  std::uint64_t size = 0;
  /// Empty for the kernel itself.
  std::string module;
  /// The address is the instruction's own, and not the one to which a call returns.
  bool is_exact = false;

  /// The symbol without what the compiler appends, such as ".isra.0" and ".cold".
  [[nodiscard]] std::string_view function() const;
  /// "sd_start+0x1a/0x80 [gspca_ov519]"
  [[nodiscard]] std::string text() const;

  bool operator==(const StackFrame&) const = default;
};

/// The innermost frame comes first.
using CallStack = std::vector<StackFrame>;

/// Nothing for a line that is no frame, or one that the kernel has only guessed ("? name").
[[nodiscard]] std::optional<StackFrame> parse_stack_frame(std::string_view line);
/// The frames among these lines.
[[nodiscard]] CallStack parse_stack(std::string_view lines);

[[nodiscard]] bool passes_through(const CallStack& stack, std::string_view function);

}  // namespace ovcam::vm
