#include "scenario/reader/document.hpp"

#include <algorithm>
#include <array>
#include <istream>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include "scenario/reader/encoding.hpp"
#include "scenario/reader/limits.hpp"
#include "scenario/reader/parser_input.hpp"
#include "scenario/reader/prescan.hpp"
#include "scenario/reader/syntax_hints.hpp"
#include "scenario/reader/words.hpp"

namespace ovcam::scenario::reader {
namespace {

/// A text counts as one more node for each so many bytes, so that aliases cannot multiply it.
constexpr std::size_t bytes_per_node = 32;
constexpr int max_empty_documents = 16;

constexpr Limit list_limit{
    max_list_length,
    "a timeline or other list is past the limit of {} entries; split the scenario"};
constexpr Limit node_limit{max_nodes,
                           "the file, with each alias written out, is past the limit of {} keys "
                           "and values; split the scenario"};

/// A key's place in the scenario decides its type, so YAML's standard tags add nothing.
bool is_harmless_tag(std::string_view tag) {
  constexpr std::string_view standard = "tag:yaml.org,2002:";
  constexpr std::array<std::string_view, 7> types = {"str", "int", "float", "bool",
                                                     "map", "seq", "merge"};
  return tag == "?" || tag == "!" ||
         (tag.starts_with(standard) && std::ranges::count(types, tag.substr(standard.size())) > 0);
}

/// Whether the scalar at the start of `text` has the header `|` or `>`, after any anchor or tag.
bool starts_block(std::string_view text) {
  while (text.starts_with('&') || text.starts_with('!') || text.starts_with('#')) {
    text.remove_prefix(std::min(text.find_first_of(text[0] == '#' ? "\n" : " \t\n"), text.size()));
    text.remove_prefix(std::min(text.find_first_not_of(" \t\n"), text.size()));
  }
  return text.starts_with('|') || text.starts_with('>');
}

class TreeBuilder : public YAML::EventHandler {
 public:
  TreeBuilder(InputText& input, ParserInput& parser_input, std::pmr::memory_resource& storage)
      : input_(input), parser_input_(parser_input), storage_(storage) {}

  [[nodiscard]] Node root() const { return root_; }
  /// Where the innermost `[` or `{` that is still open stands.
  [[nodiscard]] std::optional<std::size_t> open_bracket() const {
    return !open_.empty() && open_.back().flow ? std::optional(open_.back().node.place)
                                               : std::nullopt;
  }

  void OnDocumentStart(const YAML::Mark& mark) override {
    const std::size_t place = parser_input_.place_of(mark.pos);
    // Given a stray comma, yaml-cpp yields empty documents for ever.
    if (place == document_place_ || ++documents_ > max_empty_documents) {
      input_.refuse(place, fmt::format("this is not YAML: {} is out of place",
                                       quote(input_.rest_of_line(place))));
    }
    document_place_ = place;
    anchors_.clear();
  }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    if (open_.empty()) {
      return;
    }
    Node node = start(mark, "?", Node::Kind::null);
    const Open& parent = open_.back();
    if (parent.node.kind == Node::Kind::map && (pending_.size() - parent.first_child) % 2 == 1) {
      node.place = pending_.back().place;
    } else if (const std::size_t dash = input_.text().find_last_not_of(" \n", node.place - 1);
               dash != std::string::npos && input_.text()[dash] == '-') {
      node.place = dash;
    }
    finish({node}, anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const std::size_t place = start(mark, "?", Node::Kind::null).place;
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) {
      input_.refuse(place, "this alias is inside its own anchor; move it out");
    }
    nodes_ += found->second.nodes - 1;
    input_.enforce(node_limit, place, nodes_);
    input_.enforce(nesting_limit, place, open_.size() + found->second.height);
    finish(found->second, YAML::NullAnchor);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& scanned) override {
    Node node = start(mark, tag, Node::Kind::scalar);
    input_.enforce({max_text_bytes, "this text is past the limit of {} bytes; shorten it"},
                   node.place, scanned.size());
    const std::string value = ParserInput::restore(scanned);
    if (!is_utf8(value) || value.find('\0') != std::string::npos) {
      input_.refuse(node.place, "this text has an escape for an unusable character; remove it");
    }
    const std::span<const char> text = keep<char>(value);
    node.text = {text.data(), text.size()};
    node.plain = tag != "!";
    node.block = starts_block(input_.text().substr(node.place));
    if (node.block && node.text.find('\n') != std::string_view::npos) {
      node.text = trim(node.text);
    }
    nodes_ += value.size() / bytes_per_node;
    finish({node, 1 + value.size() / bytes_per_node}, anchor);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value style) override {
    open(start(mark, tag, Node::Kind::list), anchor, style);
  }
  void OnSequenceEnd() override { close(children_of_open()); }

  void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value style) override {
    open(start(mark, tag, Node::Kind::map), anchor, style);
  }
  void OnMapEnd() override { close(resolve_keys(children_of_open())); }

 private:
  /// A node, and its extent with aliases written out.
  struct Measured {
    Node node;
    std::size_t nodes = 1;
    std::size_t height = 0;
  };
  struct Open {
    Node node;
    YAML::anchor_t anchor;
    bool flow;
    std::size_t first_child;
    std::size_t nodes_before;
    std::size_t height = 1;
  };

  template <class Item>
  std::span<const Item> keep(std::span<const Item> items) {
    Item* copy = std::pmr::polymorphic_allocator<Item>(&storage_).allocate(items.size() + 1);
    std::ranges::uninitialized_copy(items, std::span(copy, items.size()));
    return {copy, items.size()};
  }

  Node start(const YAML::Mark& mark, std::string_view tag, Node::Kind kind) {
    const std::size_t place = parser_input_.place_of(mark.pos);
    parser_input_.note_progress(place);
    if (root_.kind != Node::Kind::null) {
      input_.refuse(place,
                    "a second document starts here; a file holds one scenario, so remove the "
                    "`---` before it, check its indentation or move it to another file");
    }
    if (!is_harmless_tag(tag)) {
      input_.report(place, fmt::format("the tag {} means nothing here; remove it, or put text "
                                       "that starts with ! in quotes",
                                       quote(tag)));
    }
    input_.enforce(node_limit, place, ++nodes_);
    return {.kind = kind, .place = static_cast<std::uint32_t>(place)};
  }

  void finish(const Measured& done, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) {
      anchors_[anchor] = done;
    }
    if (open_.empty()) {
      root_ = done.node;
      return;
    }
    pending_.push_back(done.node);
    Open& parent = open_.back();
    parent.height = std::max(parent.height, done.height + 1);
    const std::size_t per_item = parent.node.kind == Node::Kind::map ? 2 : 1;
    input_.enforce(list_limit, done.node.place, children_of_open().size() / per_item);
  }

  void open(const Node& node, YAML::anchor_t anchor, YAML::EmitterStyle::value style) {
    open_.push_back({node, anchor, style == YAML::EmitterStyle::Flow, pending_.size(), nodes_ - 1});
    input_.enforce(nesting_limit, node.place, open_.size());
  }

  [[nodiscard]] std::span<const Node> children_of_open() const {
    return std::span(pending_).subspan(open_.back().first_child);
  }

  void close(std::span<const Node> children) {
    Open closed = open_.back();
    open_.pop_back();
    closed.node.children = keep(children);
    pending_.resize(closed.first_child);
    finish({closed.node, nodes_ - closed.nodes_before, closed.height}, closed.anchor);
  }

  /// A map's own keys win over merged ones, and a map merged earlier over a later one.
  std::vector<Node> resolve_keys(std::span<const Node> written) {
    std::vector<Node> members;
    std::map<std::string, const Node*> seen;
    std::span<const Node> merged;
    for (std::size_t index = 0; index + 1 < written.size(); index += 2) {
      const Node& key = written[index];
      const Node& value = written[index + 1];
      if (key.kind != Node::Kind::scalar) {
        input_.report(key.place, "a key must be a word; look for a stray comma, colon or bracket");
      } else if (const auto [first, is_new] = seen.emplace(fold(key.text), &key); !is_new) {
        input_.report(key.place, fmt::format("duplicate key {}: {} is on line {}; keep one",
                                             quote(key.text), quote(first->second->text),
                                             input_.line_of(first->second->place)));
      } else if (key.text == "<<" && key.plain) {
        merged = value.kind == Node::Kind::list ? value.children : std::span(&value, 1);
      } else {
        members.insert(members.end(), {key, value});
      }
    }
    for (const Node& map : merged) {
      if (map.kind != Node::Kind::map) {
        input_.report(map.place, "'<<' merges a map or a list of maps, as in `<<: *name`");
        continue;
      }
      for (std::size_t index = 0; index < map.children.size(); index += 2) {
        const Node& key = map.children[index];
        if (seen.emplace(fold(key.text), &key).second) {
          members.insert(members.end(), {key, map.children[index + 1]});
        }
      }
    }
    return members;
  }

  InputText& input_;
  ParserInput& parser_input_;
  std::pmr::memory_resource& storage_;
  Node root_;
  std::vector<Open> open_;
  /// The children so far of every open collection.
  std::vector<Node> pending_;
  std::map<YAML::anchor_t, Measured> anchors_;
  std::size_t nodes_ = 0;
  std::size_t document_place_ = std::string::npos;
  int documents_ = 0;
};

}  // namespace

Document::Document(InputText& input) {
  ParserInput parser_input(input);
  TreeBuilder builder(input, parser_input, storage_);
  std::istream stream(&parser_input);
  try {
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(builder)) {
    }
  } catch (const YAML::Exception& error) {
    std::size_t place = parser_input.place_of(error.mark.pos);
    if (place == input.text().size()) {
      place = builder.open_bracket().value_or(parser_input.last_progress());
    }
    input.refuse(place, explain_syntax(ParserInput::restore(error.msg), input, place,
                                       builder.open_bracket()));
  }
  root_ = builder.root();
}

}  // namespace ovcam::scenario::reader
