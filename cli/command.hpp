// A subcommand and the arguments that it takes. Only command_line.cpp knows the parser.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "picture/picture.hpp"

namespace ovcam::cli {

struct Argument {
  /// "--listen" or "-o,--output". A name without a dash, such as "SCENARIO", is positional.
  /// "--" takes the words that follow a lone "--", exactly as typed.
  std::string name;
  /// What the value is called in the help, such as "FILE". Empty for a flag or a positional.
  std::string value_name;
  std::string help;
  /// Gets each value in turn, or "" for a flag. Throws InputError to refuse one.
  std::function<void(const std::string&)> take;
  std::vector<std::string> choices;
  bool required = false;
  bool repeats = false;
};

class Subcommand {
 public:
  virtual ~Subcommand() = default;
  virtual std::vector<Argument> arguments() = 0;
  /// Returns the exit status.
  virtual int run() = 0;
};

struct CommandEntry {
  std::string_view name;
  std::string_view summary;
  std::unique_ptr<Subcommand> (*make)();
};

/// Every subcommand, in the order of the help.
[[nodiscard]] const std::vector<CommandEntry>& commands();

/// Throws InputError unless `text` is a whole number from `lowest` to `highest`.
[[nodiscard]] std::uint64_t parse_number(const std::string& text, std::uint64_t lowest,
                                         std::uint64_t highest);

/// Throws InputError unless `text` is a size such as "320x240".
[[nodiscard]] Size parse_size(const std::string& text);

// Ready-made values for Argument::take.

template <class Target>
auto store(Target& target) {
  return [&target](const std::string& text) { target = text; };
}

template <class Target>
auto store_number(Target& target, std::uint64_t lowest, std::uint64_t highest) {
  return [&target, lowest, highest](const std::string& text) {
    target = parse_number(text, lowest, highest);
  };
}

template <class List>
auto append_to(List& list) {
  return [&list](const std::string& text) { list.emplace_back(text); };
}

inline auto set_flag(bool& flag) {
  return [&flag](const std::string&) { flag = true; };
}

}  // namespace ovcam::cli
