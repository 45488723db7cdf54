// RE2 lacks \< and \>, but it can ask whether a line feed comes before or after. So each byte of a
// line is put between two marks: `w` for a byte of a word, and a line feed for any other.
#include "scenario/log_pattern.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <map>
#include <sstream>
#include <vector>

#include <fmt/format.h>
#include <re2/re2.h>
#include <regex.h>

#include "support/error.hpp"

namespace ovcam::scenario {
namespace {

/// An outline keeps only whether a byte is needed, and is tried on "xx". That has a start, an end,
/// and between them one place, known by \B, which stands for all within a line.
enum class Form : std::uint8_t { exact, outline };

/// Takes an interval, a bracket expression, an escape or a single byte.
std::string take_token(re2::StringPiece& rest) {
  static const RE2 token(
      R"((?s)(\{[^}]*\}?|\[\^?\]?(?:\[:.*?:\]|\[\..*?\.\]|\[=.*?=\]|[^]])*\]?|\\?.))", RE2::Latin1);
  std::string taken;
  RE2::Consume(&rest, token, &taken);
  return taken;
}

/// The bytes of a line that `atom` matches, as the inside of a class. The C library knows best.
std::string bytes_matching(const std::string& atom) {
  regex_t compiled{};
  if (const int error = ::regcomp(&compiled, atom.c_str(), REG_EXTENDED); error != 0) {
    std::array<char, 128> text{};
    ::regerror(error, &compiled, text.data(), text.size());
    throw InputError(text.data());
  }
  const auto has = [&](int byte) {
    return byte > 0 && byte < 256 && byte != '\n' && compiled.fastmap[byte] != 0;
  };
  std::string bytes;
  for (int byte = 1; byte < 256; ++byte) {
    bytes += has(byte) && !has(byte - 1) ? fmt::format("\\x{:02x}-", byte) : "";
    bytes += has(byte) && !has(byte + 1) ? fmt::format("\\x{:02x}", byte) : "";
  }
  ::regfree(&compiled);
  return bytes;
}

std::string translate_atom(const std::string& atom, Form form) {
  if (atom.size() == 2 && atom[0] == '\\' && atom[1] >= '1' && atom[1] <= '9') {
    throw InputError("an extended regular expression has no back-references; repeat the text");
  }
  const std::string bytes = bytes_matching(atom);
  if (bytes.empty()) {
    return R"([^\x00-\xff])";
  }
  return form == Form::exact ? fmt::format(".[{}].", bytes) : R"((?:xx?|\B))";
}

std::string translate_repeat(std::string repeat) {
  static const RE2 escaped(R"(\\([0,]))");
  static const RE2 interval(R"(\{(?:0*(\d+))?(?:(,)(?:0*(\d+))?)?\})");
  RE2::GlobalReplace(&repeat, escaped, R"(\1)");
  std::string least;
  std::string comma;
  std::string most;
  if (!repeat.starts_with('{')) {
    return repeat;
  }
  if (repeat == "{}" || !RE2::FullMatch(repeat, interval, &least, &comma, &most) ||
      std::max(least.size(), most.size()) > 5) {
    throw InputError(R"(write a repeat as {2}, {2,} or {2,5}, and the character { as \{)");
  }
  return fmt::format("{{{:0>1}{}{}}}", least, comma, most);
}

std::string translate(const std::string& pattern, Form form) {
  static const std::map<std::string, std::array<std::string_view, 2>> anchors = {
      {"^", {"^", "^"}},          {"\\`", {"^", "^"}},       {"$", {"$", "$"}},
      {"\\'", {"$", "$"}},        {"\\b", {"\\b", ""}},      {"\\B", {"\\B", ""}},
      {"\\<", {"\\b(?m:^)", ""}}, {"\\>", {"\\b(?m:$)", ""}}};
  std::string result;
  std::map<std::string, std::string> atoms;
  std::vector<std::size_t> groups;
  // Where that which a repeat would apply to starts.
  std::optional<std::size_t> operand;
  for (re2::StringPiece rest = pattern; !rest.empty();) {
    const std::string token = take_token(rest);
    if (std::string_view("*+?{").find(token[0]) != std::string_view::npos) {
      if (!operand) {
        throw InputError(
            fmt::format(R"({0} has nothing to repeat; write \{0} for the character)", token[0]));
      }
      result.insert(*operand, "(?:").append(")" + translate_repeat(token));
    } else if (const auto anchor = anchors.find(token); anchor != anchors.end()) {
      result += anchor->second.at(static_cast<std::size_t>(form));
      operand.reset();
    } else if (token == "(" || token == "|") {
      if (token == "(") {
        groups.push_back(result.size());
      }
      result += token;
      operand.reset();
    } else if (token == ")" && !groups.empty()) {
      result += token;
      operand = groups.back();
      groups.pop_back();
    } else {
      operand = result.size();
      std::string& atom = atoms[token];
      if (atom.empty()) {
        atom = translate_atom(token, form);
      }
      result += atom;
    }
  }
  if (!groups.empty()) {
    throw InputError(R"(a ( is not closed; write \( for the character)");
  }
  return result;
}

std::shared_ptr<const RE2> compile(const std::string& expression) {
  RE2::Options options(RE2::Latin1);
  options.set_dot_nl(true);
  options.set_never_capture(true);
  options.set_log_errors(false);
  options.set_max_mem(2 << 20);
  auto compiled = std::make_shared<const RE2>(expression, options);
  if (!compiled->ok()) {
    throw InputError(
        compiled->error_code() == RE2::ErrorRepeatSize
            ? "a repeat counts down, or nested ones multiply past the limit of 1000; use * for a "
              "long one"
            : "the pattern is too large; use * for a long repeat, or a list of patterns");
  }
  return compiled;
}

}  // namespace

LogPattern::LogPattern(std::string pattern)
    : pattern_(std::move(pattern)),
      compiled_(compile(fmt::format("^(?:...)*?(?:{})", translate(pattern_, Form::exact)))) {}

std::optional<std::string> LogPattern::first_match(std::string_view log) const {
  std::istringstream lines{std::string(log)};
  for (std::string line; std::getline(lines, line);) {
    if (line.ends_with('\r')) {
      line.pop_back();
    }
    std::string marked;
    for (const char byte : line.substr(0, line.find('\0'))) {
      const char mark =
          std::isalnum(static_cast<unsigned char>(byte)) != 0 || byte == '_' ? 'w' : '\n';
      marked += {mark, byte, mark};
    }
    if (RE2::PartialMatch(marked, *compiled_)) {
      return line;
    }
  }
  return std::nullopt;
}

bool LogPattern::can_match() const {
  return first_match("\n") || RE2::PartialMatch("xx", *compile(translate(pattern_, Form::outline)));
}

}  // namespace ovcam::scenario
