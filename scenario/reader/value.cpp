#include "scenario/reader/value.hpp"

#include <fmt/format.h>

namespace ovcam::scenario::reader {
namespace {

std::string kind_text(const Node& node) {
  if (node.kind == Node::Kind::scalar) {
    return quote(node.text);
  }
  return node.kind == Node::Kind::list ? "a list" : "a map";
}

/// Why a key that nobody meant to write is there, if its looks tell.
std::string_view accident(const Node& key, const Node& value) {
  if (key.text.find("\u00a0") != std::string_view::npos) {
    return "it has a no-break space; type a plain one";
  }
  if (value.kind != Node::Kind::null || key.text.empty()) {
    return {};
  }
  if (key.text.find_first_of(":=") != std::string_view::npos) {
    return "write a colon and a space between a key and its value";
  }
  const bool is_digit = key.text.front() >= '0' && key.text.front() <= '9';
  return is_digit ? "a comma within {} starts a new key, so write a decimal point" : "";
}

}  // namespace

void Value::report(std::string_view message) const {
  input_->report(node_->place, key_.name.empty() ? std::string(message)
                                                 : fmt::format("{}: {}", key_.name, message));
}

bool Value::is_scalar() const {
  if (is(Node::Kind::null)) {
    const bool has_comment = input_->rest_of_line(node_->place).find('#') != std::string::npos;
    report(has_comment ? "the value is missing; # starts a comment, so put a value with # in quotes"
                       : "the value is missing (YAML reads ~ and null as none); give one");
  } else if (node_ != nullptr && !is(Node::Kind::scalar)) {
    report(fmt::format("give a single value, not {}", kind_text(*node_)));
  }
  return is(Node::Kind::scalar);
}

std::optional<std::string> Value::text() const {
  return parse([](std::string_view spelling) { return std::string(spelling); });
}

std::optional<bool> Value::flag() const {
  return parse(parse_flag);
}

std::optional<std::int64_t> Value::integer() const {
  return parse(
      [&](std::string_view digits) { return parse_integer(digits, key_.lowest, key_.highest); });
}

std::optional<double> Value::real() const {
  return real(static_cast<double>(key_.lowest), static_cast<double>(key_.highest));
}

std::optional<double> Value::real(double lowest, double highest) const {
  return parse([&](std::string_view digits) { return parse_real(digits, lowest, highest); });
}

std::optional<Duration> Value::time(Duration lowest, Duration highest) const {
  return parse([&](std::string_view spelling) { return parse_time(spelling, lowest, highest); });
}

std::optional<std::size_t> Value::word(const Words& valid) const {
  return parse([&](std::string_view spelling) -> std::size_t {
    auto found = std::ranges::find(valid, spelling);
    if (found == valid.end()) {
      found = std::ranges::find(valid, fold(spelling), fold);
    }
    if (found == valid.end()) {
      throw InputError(
          fmt::format("unknown name {}; {}", quote(spelling), suggestion(spelling, valid)));
    }
    return found - valid.begin();
  });
}

std::vector<Value> Value::items(std::size_t limit) const {
  if (node_ == nullptr || is(Node::Kind::null)) {
    return {};
  }
  if (!is(Node::Kind::list)) {
    report(fmt::format("give a list, not {}; start each entry with '- '", kind_text(*node_)));
    return {};
  }
  if (node_->children.size() > limit) {
    report(fmt::format("{} entries are past the limit of {}; remove some", node_->children.size(),
                       limit));
    return {};
  }
  std::vector<Value> values;
  values.reserve(node_->children.size());
  for (const Node& item : node_->children) {
    values.emplace_back(*input_, &item, key_);
  }
  return values;
}

std::vector<Value> Value::one_or_more(std::size_t limit) const {
  if (is(Node::Kind::list) && node_->children.empty()) {
    report("the list is empty; give an entry, or remove the key");
  }
  return node_ == nullptr || is(Node::Kind::list) ? items(limit) : std::vector{*this};
}

Fields::Fields(const Value& map, std::string what) : map_(map), what_(std::move(what)) {
  if (map.is(Node::Kind::map)) {
    members_ = map.node().children;
  }
  untaken_.reserve(members_.size() / 2);
  for (std::size_t index = 0; index < members_.size(); index += 2) {
    untaken_.emplace_back(fold(members_[index].text));
  }
}

const Node* Fields::find(std::string_view name) {
  const auto found = std::ranges::find(untaken_, std::optional(fold(name)));
  if (found == untaken_.end()) {
    return nullptr;
  }
  found->reset();
  return &members_[2 * (found - untaken_.begin())];
}

Value Fields::take(const Key& key) {
  if (std::ranges::find(known_, key.name) == known_.end()) {
    known_.push_back(key.name);
  }
  const Node* found = find(key.name);
  return {map_.input(), found != nullptr ? found + 1 : nullptr, key};
}

Value Fields::take_one_of(std::initializer_list<Key> keys) {
  Value chosen(map_.input(), nullptr, {});
  for (const Key& key : keys) {
    const Value value = take(key);
    if (value && chosen) {
      value.report(fmt::format("{} has '{}' already; give each an entry of its own", what_,
                               chosen.key().name));
    } else if (value) {
      chosen = value;
    }
  }
  if (!chosen && missing_.empty()) {
    missing_ = names_of(keys);
  }
  return chosen;
}

void Fields::forbid(const Key& key, std::string_view why) {
  if (const Node* found = find(key.name)) {
    Value(map_.input(), found, key).report(why);
  }
}

bool Fields::finish() {
  if (map_.is(Node::Kind::scalar) || map_.is(Node::Kind::list)) {
    map_.report(fmt::format("{} is a map of `key: value`, not {}; its keys are {}", what_,
                            kind_text(map_.node()), either(known_)));
    return false;
  }
  bool clean = true;
  for (std::size_t index = 0; index < untaken_.size(); ++index) {
    if (!untaken_[index]) {
      continue;
    }
    const Node& key = members_[2 * index];
    const std::string_view cause = accident(key, members_[2 * index + 1]);
    map_.input().report(key.place,
                        fmt::format("unknown key {} in {}; {}", quote(key.text), what_,
                                    cause.empty() ? suggestion(key.text, known_) : cause));
    if (std::ranges::count(missing_, nearest(key.text, known_)) > 0) {
      missing_.clear();
    }
    clean = false;
  }
  if (map_ && !missing_.empty()) {
    map_.report(fmt::format("{} needs the key {}", what_, either(missing_)));
    return false;
  }
  return clean;
}

}  // namespace ovcam::scenario::reader
