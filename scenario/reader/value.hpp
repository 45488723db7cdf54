// Typed access to a document. A wrong value is reported and yields nothing, so reading goes on.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "scenario/reader/document.hpp"
#include "scenario/reader/error.hpp"
#include "scenario/reader/keys.hpp"
#include "scenario/reader/scalars.hpp"
#include "scenario/reader/words.hpp"

namespace ovcam::scenario::reader {

/// The names in a table whose rows have a `name`.
template <class Table>
[[nodiscard]] Words names_of(const Table& table) {
  Words names;
  for (const auto& row : table) {
    names.emplace_back(row.name);
  }
  return names;
}

/// The value of a key, which may be absent. An absent one yields nothing and reports nothing.
class Value {
 public:
  Value(InputText& input, const Node* node, const Key& key)
      : input_(&input), node_(node), key_(key) {}

  explicit operator bool() const { return node_ != nullptr; }
  [[nodiscard]] bool is(Node::Kind kind) const { return node_ != nullptr && node_->kind == kind; }
  [[nodiscard]] const Node& node() const { return *node_; }
  [[nodiscard]] InputText& input() const { return *input_; }
  [[nodiscard]] const Key& key() const { return key_; }

  /// Reports "KEY: message" at the value.
  void report(std::string_view message) const;

  /// What `parser` makes of the text. An InputError from it is reported.
  template <class Parser>
  auto parse(Parser parser) const -> std::optional<decltype(parser(std::string_view()))> {
    if (is_scalar()) {
      try {
        return parser(node_->text);
      } catch (const InputError& error) {
        report(error.what());
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<std::string> text() const;
  [[nodiscard]] std::optional<bool> flag() const;
  /// Within the key's range.
  [[nodiscard]] std::optional<std::int64_t> integer() const;
  [[nodiscard]] std::optional<double> real() const;
  [[nodiscard]] std::optional<double> real(double lowest, double highest) const;
  [[nodiscard]] std::optional<Duration> time(Duration lowest = Duration(0),
                                             Duration highest = max_time) const;
  /// The index of the word that it spells.
  [[nodiscard]] std::optional<std::size_t> word(const Words& valid) const;
  /// The row of `table` that it names, or null.
  template <class Table>
  [[nodiscard]] auto row(const Table& table) const -> decltype(&table[0]) {
    const auto index = word(names_of(table));
    return index ? &table[*index] : nullptr;
  }

  /// The items of a list of at most `limit`. A key with no value is an empty list.
  [[nodiscard]] std::vector<Value> items(std::size_t limit) const;
  /// The same where a single item needs no list.
  [[nodiscard]] std::vector<Value> one_or_more(std::size_t limit) const;

 private:
  /// Reports a value that is there and is something else.
  [[nodiscard]] bool is_scalar() const;

  InputText* input_;
  const Node* node_;
  Key key_;
};

/// The keys of a map. Whatever the reader does not take is reported by finish().
class Fields {
 public:
  /// `what` is the map's name in messages, such as "a layer". An absent or null value has no keys.
  Fields(const Value& map, std::string what);

  Value take(const Key& key);
  /// Takes keys of which the map must have exactly one, and gives that one.
  Value take_one_of(std::initializer_list<Key> keys);
  /// Takes a key that is not allowed here, and reports `why` if it is there.
  void forbid(const Key& key, std::string_view why);
  /// Lets a key pass that cannot be judged, because what it belongs to was reported.
  void excuse(std::string_view name) { take({name}); }
  void rename(std::string what) { what_ = std::move(what); }
  [[nodiscard]] InputText& input() const { return map_.input(); }

  /// Reports the keys that were not taken, and returns whether there was none.
  bool finish();

 private:
  const Node* find(std::string_view name);

  Value map_;
  std::string what_;
  std::span<const Node> members_;
  /// For each key its folded spelling, until it is taken.
  std::vector<std::optional<std::string>> untaken_;
  Words known_;
  /// What take_one_of() missed. It is reported only if no misspelt key explains it.
  Words missing_;
};

}  // namespace ovcam::scenario::reader
