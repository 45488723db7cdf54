// Turns the messages between host and guest into bytes and back. Both ends are the same program,
// so the layout is free to change. A struct lists its members in `void fields(auto&& visit)`.
#pragma once

#include <cstdint>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>

#include "support/byte_queue.hpp"
#include "support/file_descriptor.hpp"

namespace ovcam::vm {
namespace archive {

struct Writer {
  void copy(const void* value, std::size_t length) {
    if (length > 0) {
      bytes.append(static_cast<const char*>(value), length);
    }
  }
  static bool has_room_for(std::size_t /*count*/) { return true; }

  std::string bytes;
};

struct Reader {
  void copy(void* value, std::size_t length) {
    if (length > 0 && has_room_for(length)) {
      std::memcpy(value, rest.data(), length);
      rest.remove_prefix(length);
    }
  }
  bool has_room_for(std::size_t count) {
    whole = whole && count <= rest.size();
    return whole;
  }

  std::string_view rest;
  bool whole = true;
};

/// Writes or reads a value, so that one list of fields serves both.
template <class Archive, class Value>
void transfer(Archive& archive, Value& value) {
  const auto visit = [&archive](auto&... field) { (transfer(archive, field), ...); };
  if constexpr (std::is_trivially_copyable_v<Value>) {
    archive.copy(&value, sizeof value);
  } else if constexpr (requires { typename Value::value_type; }) {
    std::size_t count = value.size();
    visit(count);
    value.resize(archive.has_room_for(count) ? count : 0);
    if constexpr (sizeof(typename Value::value_type) == 1) {
      archive.copy(value.data(), value.size());
    } else {
      for (auto& element : value) {
        visit(element);
      }
    }
  } else {
    value.fields(visit);
  }
}

using Length = std::uint32_t;

}  // namespace archive

/// With its length in front.
template <class Message>
[[nodiscard]] std::string encode_message(Message message) {
  archive::Writer writer{std::string(sizeof(archive::Length), '\0')};
  archive::transfer(writer, message);
  const auto length = static_cast<archive::Length>(writer.bytes.size() - sizeof(archive::Length));
  std::memcpy(writer.bytes.data(), &length, sizeof length);
  return std::move(writer.bytes);
}

/// Takes the next message out of `queue`, once all of it is there. One that is damaged is dropped.
template <class Message>
[[nodiscard]] std::optional<Message> take_message(ByteQueue& queue) {
  archive::Length length = 0;
  while (queue.size() >= sizeof length) {
    std::memcpy(&length, queue.view().data(), sizeof length);
    if (queue.size() - sizeof length < length) {
      break;
    }
    Message message{};
    archive::Reader reader{
        {reinterpret_cast<const char*>(queue.view().data()) + sizeof length, length}};
    archive::transfer(reader, message);
    queue.consume(sizeof length + length);
    if (reader.whole) {
      return message;
    }
  }
  return std::nullopt;
}

/// Blocks until the next message has come. Nothing at the end of the input.
template <class Message>
[[nodiscard]] std::optional<Message> read_message(const FileDescriptor& input) {
  archive::Length length = 0;
  if (!input.read_exactly({reinterpret_cast<std::uint8_t*>(&length), sizeof length})) {
    return std::nullopt;
  }
  Bytes bytes(length);
  Message message{};
  if (!input.read_exactly(bytes)) {
    return std::nullopt;
  }
  archive::Reader reader{{reinterpret_cast<const char*>(bytes.data()), bytes.size()}};
  archive::transfer(reader, message);
  return reader.whole ? std::optional(std::move(message)) : std::nullopt;
}

/// Blocks. False if the other end has gone.
template <class Message>
bool write_message(const FileDescriptor& output, Message message) {
  const std::string bytes = encode_message(std::move(message));
  return output.write_all({reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()});
}

}  // namespace ovcam::vm
