#include "picture/container.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "picture/file.hpp"
#include "picture/y4m.hpp"
#include "support/text.hpp"

namespace ovcam {
namespace {

using namespace std::string_view_literals;

/// The start of a record. It reads as zeros past the file's end.
class Record {
 public:
  Record(const FileDescriptor& file, std::int64_t offset)
      : file_(file), offset_(offset), bytes_(read_at(file, offset, head_length)) {
    bytes_.resize(head_length);
  }

  [[nodiscard]] bool is_first() const { return offset_ == 0; }
  [[nodiscard]] Record at(std::int64_t distance) const { return {file_, offset_ + distance}; }
  [[nodiscard]] bool has(std::string_view text, std::size_t at = 0) const {
    return std::string_view(bytes_).substr(at).starts_with(text);
  }
  [[nodiscard]] std::int64_t byte(std::int64_t at) const {
    return static_cast<std::uint8_t>(bytes_[at]);
  }
  /// Big-endian. Of a longer number it takes the low six bytes, so that sums cannot overflow.
  [[nodiscard]] std::int64_t big(std::int64_t at, std::int64_t length) const {
    return length == 0 ? 0 : (big(at, length - 1) << 8 | byte(at + length - 1)) & 0xffff'ffff'ffff;
  }
  [[nodiscard]] std::int64_t little(std::int64_t at, std::int64_t length) const {
    return length == 0 ? 0 : little(at + 1, length - 1) << 8 | byte(at);
  }

 private:
  /// Ogg's is the longest.
  static constexpr std::size_t head_length = 27 + 255;

  const FileDescriptor& file_;
  std::int64_t offset_;
  std::string bytes_;
};

// Each of these gives the length of a record, or 0 where there is nothing more to follow.

std::int64_t riff_chunk(const Record& record) {
  const std::int64_t length = record.little(4, 4);
  const bool is_unknown = length == 0xffff'ffff;  // it was written to a pipe
  return record.has("RIFF") && !is_unknown ? 8 + length + length % 2 : 0;
}

std::int64_t mp4_box(const Record& record) {
  constexpr std::array names = {"ftyp", "moov", "mdat", "moof", "free", "wide", "sidx", "meta"};
  const bool is_box = std::ranges::any_of(names, [&](auto name) { return record.has(name, 4); });
  return !is_box ? 0 : record.big(0, 4) == 1 ? record.big(8, 8) : record.big(0, 4);
}

std::int64_t asf_object(const Record& record) {
  return record.has("\x26\xb2\x75", 1) ? record.little(16, 6) : 0;
}

std::int64_t ogg_page(const Record& record) {
  std::int64_t length = 27 + record.byte(26);
  for (int segment = 0; segment < record.byte(26); ++segment) {
    length += record.byte(27 + segment);
  }
  return record.has("OggS") ? length : 0;
}

std::int64_t flv_tag(const Record& record) {
  const std::int64_t type = record.byte(0);
  return record.is_first()                      ? record.big(5, 4) + 4
         : type == 8 || type == 9 || type == 18 ? 11 + record.big(1, 3) + 4
                                                : 0;
}

std::int64_t ivf_frame(const Record& record) {
  return record.is_first() ? record.little(6, 2) : 12 + record.little(0, 4);
}

std::int64_t mxf_triplet(const Record& record) {
  const std::int64_t first = record.byte(16);
  const std::int64_t length = first < 0x80 ? first : first - 0x80 + record.big(17, first - 0x80);
  return record.has("\x06\x0e\x2b\x34") ? 17 + length : 0;
}

std::int64_t png_chunk(const Record& record) {
  return record.is_first() ? 8 : record.has("IEND", 4) ? 0 : 12 + record.big(0, 4);
}

std::int64_t gif_block(const Record& record) {
  const auto palette = [](std::int64_t flags) { return flags < 0x80 ? 0 : 6 << (flags & 7); };
  if (record.is_first()) {
    return 13 + palette(record.byte(10));
  }
  if (!record.has("!") && !record.has(",")) {
    return 0;
  }
  std::int64_t length = record.has("!") ? 2 : 11 + palette(record.byte(9));
  while (const std::int64_t part = record.at(length).byte(0)) {
    length += 1 + part;
  }
  return length + 1;
}

std::int64_t transport_packet(const Record& record) {
  return record.has("G") ? 188 : 0;
}

std::int64_t program_packet(const Record& record) {
  if (!record.has("\0\0\1"sv) || record.byte(3) < 0xba) {
    return 0;
  }
  const std::int64_t pack_header = record.byte(4) >> 6 == 1 ? 14 + (record.byte(13) & 7) : 12;
  return record.byte(3) == 0xba ? pack_header : 6 + record.big(4, 2);
}

struct Container {
  std::string_view name;
  std::string_view signature;
  std::size_t signature_offset;
  std::int64_t (*record_length)(const Record&);
  bool is_broadcast = false;
};

constexpr auto containers = std::to_array<Container>({
    {"AVI", "AVI ", 8, riff_chunk},
    {"video", "ftyp", 4, mp4_box},
    {"ASF", "\x30\x26\xb2\x75", 0, asf_object},
    {"Ogg", "OggS", 0, ogg_page},
    {"FLV", "FLV\1", 0, flv_tag},
    {"IVF", "DKIF", 0, ivf_frame},
    {"MXF", "\x06\x0e\x2b\x34", 0, mxf_triplet},
    {"PNG", "\x89PNG", 0, png_chunk},
    {"GIF", "GIF8", 0, gif_block},
    {"transport stream", "G", 188, transport_packet, true},
    {"program stream", "\0\0\1\xba"sv, 0, program_packet, true},
});

bool ends_within_record(const FileDescriptor& file, const Container& container) {
  constexpr int most_records = 200'000;  // more would hold up the start
  const std::int64_t end = file_length(file);
  std::int64_t offset = 0;
  for (int count = 0; count < most_records && offset < end; ++count) {
    const std::int64_t length = container.record_length({file, offset});
    if (length == 0) {
      // Too little to be a header is the start of one. Other containers may end in a stray byte.
      return container.is_broadcast && end - offset < 4;
    }
    offset += length;
  }
  return offset > end;
}

}  // namespace

bool check_container_end(const std::filesystem::path& path) {
  const FileDescriptor file = open_regular_file(path);
  const Record first(file, 0);
  const auto* container = std::ranges::find_if(containers, [&](const Container& row) {
    return first.has(row.signature, row.signature_offset) && row.record_length(first) > 0;
  });
  if (container != containers.end() && ends_within_record(file, *container)) {
    if (!container->is_broadcast) {
      throw TruncatedVideo(fmt::format("cannot read {}: the {} is cut short",
                                       printable(path.native()), container->name));
    }
    warn_of_damage(path);
  }
  return container != containers.end();
}

void warn_of_damage(const std::filesystem::path& path) {
  warn_once(path, "the video is cut short or damaged; what is left of it plays");
}

bool is_animated_png(const FileDescriptor& file) {
  const std::int64_t end = file_length(file);
  for (std::int64_t offset = 0; offset < end;) {
    const Record chunk(file, offset);
    if (chunk.has("acTL", 4) || chunk.has("IDAT", 4) || png_chunk(chunk) == 0) {
      return chunk.has("acTL", 4) && chunk.big(8, 4) > 1;
    }
    offset += png_chunk(chunk);
  }
  return false;
}

}  // namespace ovcam
