#include "runner/vm/reports/stack.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "runner/vm/reports/fields.hpp"

namespace ovcam::vm {

std::string_view StackFrame::function() const {
  return text_before(symbol, ".");
}

std::string StackFrame::text() const {
  if (symbol.empty()) {
    return fmt::format("{:#x}", offset);
  }
  return fmt::format("{}+{:#x}/{:#x}{}", symbol, offset, size,
                     module.empty() ? "" : fmt::format(" [{}]", module));
}

std::optional<StackFrame> parse_stack_frame(std::string_view line) {
  // The instruction pointer in kernel mode, and the forms of a trace, of /proc and of the log.
  constexpr std::string_view pointer = "RIP: 0010:";
  constexpr std::string_view starts[] = {pointer, " => ", "[<0>] ", " "};
  const auto* start =
      std::ranges::find_if(starts, [line](std::string_view one) { return line.starts_with(one); });
  if (start == std::end(starts)) {
    return std::nullopt;
  }
  const auto words = fields_of(line.substr(start->size()));
  if (words.empty() || (words.size() > 1 && !words[1].starts_with('['))) {
    return std::nullopt;
  }
  StackFrame frame{.is_exact = *start == pointer};
  if (words[0].starts_with("0xffff")) {
    frame.offset = number_in(words[0]);
    return frame;
  }
  if (!has_text(words[0], "+0x") || !has_text(words[0], "/0x")) {
    return std::nullopt;
  }
  frame.symbol = text_before(words[0], "+");
  frame.offset = number_in(text_after(words[0], "+"));
  frame.size = number_in(text_after(words[0], "/"));
  if (words.size() > 1) {
    frame.module = text_before(words[1].substr(1), "]");
  }
  return frame;
}

CallStack parse_stack(std::string_view lines) {
  CallStack stack;
  for (const std::string_view line : fields_of(lines, "\n")) {
    if (auto frame = parse_stack_frame(line)) {
      stack.push_back(std::move(*frame));
    }
  }
  return stack;
}

bool passes_through(const CallStack& stack, std::string_view function) {
  return std::ranges::find(stack, function, &StackFrame::function) != stack.end();
}

}  // namespace ovcam::vm
