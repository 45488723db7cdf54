// A YAML document as a tree in which aliases and merge keys are resolved, and keys are unique.
#pragma once

#include <cstdint>
#include <memory_resource>
#include <span>
#include <string_view>

#include "scenario/reader/input_text.hpp"

namespace ovcam::scenario::reader {

struct Node {
  enum class Kind : std::uint8_t { null, scalar, list, map };

  Kind kind = Kind::null;
  /// Not quoted, so YAML may give it a meaning.
  bool plain = false;
  /// Written after `|` or `>`. The blanks and line breaks around the text are not part of it.
  bool block = false;
  /// In the input. A null value has the place of its key.
  std::uint32_t place = 0;
  std::string_view text;
  /// A list's items, or a map's keys and values in turn. Keys are scalars.
  std::span<const Node> children;
};

class Document {
 public:
  /// Reports what it can read past, such as a duplicate key, and refuses the rest.
  explicit Document(InputText& input);
  /// Null for a file with no content.
  [[nodiscard]] const Node& root() const { return root_; }

 private:
  std::pmr::monotonic_buffer_resource storage_;
  Node root_;
};

}  // namespace ovcam::scenario::reader
