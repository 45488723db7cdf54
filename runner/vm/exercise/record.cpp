#include "runner/vm/exercise/record.hpp"

#include <cstring>
#include <filesystem>
#include <fstream>
#include <type_traits>

#include <fcntl.h>

#include "picture/file.hpp"
#include "runner/vm/guest/guest.hpp"
#include "support/error.hpp"

namespace ovcam::vm {
namespace {

struct RecordWriter {
  void copy(const void* value, std::size_t length) {
    if (length > 0) {
      bytes.append(static_cast<const char*>(value), length);
    }
  }
  static bool has_room_for(std::size_t /*count*/) { return true; }

  std::string bytes;
};

struct RecordReader {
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
void archive_value(Archive& archive, Value& value) {
  const auto fields = [&archive](auto&... field) { (archive_value(archive, field), ...); };
  if constexpr (std::is_trivially_copyable_v<Value>) {
    archive.copy(&value, sizeof value);
  } else if constexpr (std::is_same_v<Value, VideoFrame>) {
    fields(value.format, value.size, value.stride, value.data, value.flagged, value.limited_range);
  } else if constexpr (std::is_same_v<Value, Flaw>) {
    fields(value.type, value.text, value.place, value.number);
  } else if constexpr (std::is_same_v<Value, Sample>) {
    fields(value.frame, value.place, value.control, value.setting, value.value);
  } else if constexpr (std::is_same_v<Value, StreamRecord>) {
    fields(value.device, value.phase, value.summary, value.first_number, value.flaws, value.samples,
           value.untried);
  } else {
    std::size_t count = value.size();
    fields(count);
    value.resize(archive.has_room_for(count) ? count : 0);
    if constexpr (sizeof(typename Value::value_type) == 1) {
      archive.copy(value.data(), value.size());
    } else {
      for (auto& element : value) {
        fields(element);
      }
    }
  }
}

}  // namespace

std::string encode_record(StreamRecord record) {
  RecordWriter writer;
  archive_value(writer, record);
  return std::move(writer.bytes);
}

std::vector<StreamRecord> decode_records(std::string_view bytes) {
  std::vector<StreamRecord> records;
  RecordReader reader{bytes};
  while (!reader.rest.empty()) {
    StreamRecord record;
    archive_value(reader, record);
    if (!reader.whole) {
      break;
    }
    records.push_back(std::move(record));
  }
  return records;
}

FileDescriptor open_record_port() {
  std::error_code missing;
  for (const std::filesystem::path& port :
       std::filesystem::directory_iterator("/sys/class/virtio-ports", missing)) {
    if (std::string name; std::ifstream(port / "name") >> name && name == record_port) {
      if (FileDescriptor opened{::open(("/dev" / port.filename()).c_str(), O_WRONLY | O_CLOEXEC)}) {
        return opened;
      }
    }
  }
  throw InputError("--record works only in a guest of `ovcam vm`");
}

void send_record(const FileDescriptor& port, StreamRecord record) {
  const std::string bytes = encode_record(std::move(record));
  write_fully(port, {reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()},
              "the record");
}

}  // namespace ovcam::vm
