#include "scenario/reader/syntax_hints.hpp"

#include <array>
#include <string_view>
#include <utility>

#include <fmt/format.h>
#include <yaml-cpp/exceptions.h>

#include "scenario/reader/encoding.hpp"
#include "scenario/reader/words.hpp"

namespace ovcam::scenario::reader {
namespace {

std::size_t line_start(std::string_view text, std::size_t place) {
  return text.substr(0, place).rfind('\n') + 1;
}

/// What the looks of a line tell. Empty if nothing.
std::string_view cause_in_line(std::string_view line, bool in_brackets) {
  const std::string_view content = trim(line);
  if (content.starts_with('#')) {
    return {};
  }
  if (content.starts_with("```")) {
    return "is a Markdown fence; remove it";
  }
  if (content.starts_with("//") || content.starts_with("/*")) {
    return "has a comment that YAML does not know; start it with #";
  }
  if (content.starts_with("\u00a0") || line.find(":\u00a0") != std::string_view::npos) {
    return "has a no-break space; type a plain one";
  }
  if (in_brackets) {
    return line.find(": #") != std::string_view::npos
               ? "ends early, since # starts a comment; put a value with # in quotes"
               : "";
  }
  const bool has_tab = line.find('\t') < line.find_first_not_of(" \t");
  return has_tab && !content.empty() ? "is indented with a tab; use spaces" : "";
}

std::string_view cause_of_message(const std::string& message) {
  namespace says = YAML::ErrorMsg;
  const std::array<std::pair<std::string_view, std::string_view>, 10> causes = {{
      {says::MAP_VALUE, "check the indentation, and put quotes around text that has ': ' in it"},
      {says::END_OF_MAP, "check the indentation, and that each key has a colon and a space"},
      {says::END_OF_SEQ, "check the indentation, and that each entry starts with '- '"},
      {says::END_OF_MAP_FLOW, "a comma or '}' is missing"},
      {says::END_OF_SEQ_FLOW, "a comma or ']' is missing"},
      {says::FLOW_END, "this bracket closes nothing, or a bracket of the other kind"},
      {says::EOF_IN_SCALAR, "a quote is not closed"},
      {says::UNKNOWN_ANCHOR, "write &name before *name, or put text that starts with * in quotes"},
      {says::INVALID_ESCAPE, "write / in paths, or use single quotes"},
      {says::INVALID_HEX, "write / in paths, or use single quotes"},
  }};
  for (const auto& [known, cause] : causes) {
    if (message.starts_with(known)) {
      return cause;
    }
  }
  return "check the indentation, and put quotes around text that has punctuation";
}

}  // namespace

std::string explain_syntax(const std::string& message, InputText& input, std::size_t place,
                           std::optional<std::size_t> open_bracket) {
  const std::string what =
      fmt::format("this is not YAML ({})", is_utf8(message) ? message : "unknown escape");
  // The parser often notices a line late, and a banner above JSON later still.
  const std::size_t here = line_start(input.text(), place);
  const std::size_t above = line_start(input.text(), here > 0 ? here - 1 : 0);
  for (const std::size_t suspect : {here, above, open_bracket.value_or(here), std::size_t{0}}) {
    const std::string_view cause =
        cause_in_line(input.rest_of_line(suspect), open_bracket.has_value());
    if (!cause.empty()) {
      return fmt::format("{}; line {} {}", what, input.line_of(suspect), cause);
    }
  }
  return fmt::format("{}; {}", what, cause_of_message(message));
}

}  // namespace ovcam::scenario::reader
