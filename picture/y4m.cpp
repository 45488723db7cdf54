#include "picture/y4m.hpp"

#include <array>
#include <charconv>
#include <sstream>

#include <fmt/format.h>

#include "picture/color.hpp"
#include "picture/file.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace ovcam {
namespace {

constexpr std::string_view frame_marker = "FRAME\n";

struct Y4mLayout {
  std::string_view tag;
  Chroma chroma;
};

constexpr auto y4m_layouts = std::to_array<Y4mLayout>({
    {"420jpeg", Chroma::yuv420},
    {"422", Chroma::yuv422},
    {"444", Chroma::yuv444},
    {"420", Chroma::yuv420},
    {"420mpeg2", Chroma::yuv420},
    {"420paldv", Chroma::yuv420},
    {"mono", Chroma::yuv420},
});

ByteView bytes_of(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

[[noreturn]] void refuse_y4m(const std::string& name, std::string_view why) {
  throw InputError(fmt::format("cannot read {}: {}", printable(name), printable(why)));
}

int header_number(std::string_view text, const std::string& name) {
  int number = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  if (error != std::errc() || stop != end || number < 0) {
    refuse_y4m(name, fmt::format("its Y4M header has the bad number '{}'", text));
  }
  return number;
}

/// Reads "30000:1001". Y4M writes an unknown ratio as 0:0.
FrameRate header_ratio(std::string_view text, FrameRate if_unknown, const std::string& name) {
  const std::size_t colon = text.find(':');
  const FrameRate ratio = {header_number(text.substr(0, colon), name),
                           colon == text.npos ? 1 : header_number(text.substr(colon + 1), name)};
  return ratio.numerator == 0 || ratio.denominator == 0 ? if_unknown : ratio;
}

Y4mFormat parse_y4m_header(const std::string& line, const std::string& name) {
  constexpr FrameRate usual_rate = {25, 1};
  std::istringstream words(line);
  std::string word;
  if (!(words >> word) || word != "YUV4MPEG2") {
    refuse_y4m(name, "it does not start as a Y4M video does");
  }
  Y4mFormat format = {.rate = usual_rate};
  while (words >> word) {
    const std::string_view value = std::string_view(word).substr(1);
    if (word[0] == 'W' || word[0] == 'H') {
      (word[0] == 'W' ? format.size.width : format.size.height) = header_number(value, name);
    } else if (word[0] == 'F') {
      format.rate = header_ratio(value, usual_rate, name);
    } else if (word[0] == 'A') {
      const FrameRate aspect = header_ratio(value, {1, 1}, name);
      format.pixel_aspect = 1.0 * aspect.numerator / aspect.denominator;
    } else if (word[0] == 'C') {
      const auto* layout = std::ranges::find(y4m_layouts, value, &Y4mLayout::tag);
      if (layout == y4m_layouts.end()) {
        refuse_y4m(name, fmt::format("its layout {} is not 8-bit 4:2:0, 4:2:2, 4:4:4 or mono; "
                                     "convert it with ffmpeg's -pix_fmt yuv420p",
                                     word));
      }
      format.chroma = layout->chroma;
      format.grey = value == "mono";
    }
  }
  format.full_range = line.find("XCOLORRANGE=FULL") != line.npos ||
                      (format.grey && line.find("XCOLORRANGE=LIMITED") == line.npos);
  check_picture_size(name, format.size.width, format.size.height, max_video_pixels);
  return format;
}

}  // namespace

Y4mWriter::Y4mWriter(const std::filesystem::path& path, FrameRate rate)
    : name_(path), file_(create_file(path)), rate_(rate) {}

void Y4mWriter::write(const Picture& picture) {
  if (size_ == Size{}) {
    size_ = picture.size();
    const auto* layout = std::ranges::find_if(y4m_layouts, [&](const Y4mLayout& candidate) {
      return chroma_size(size_, candidate.chroma) == picture.u.size();
    });
    const std::string header =
        fmt::format("YUV4MPEG2 W{} H{} F{}:{} Ip A1:1 C{} XCOLORRANGE=FULL\n", size_.width,
                    size_.height, rate_.numerator, rate_.denominator, layout->tag);
    write_fully(file_, bytes_of(header), name_);
  }
  if (picture.size() != size_) {
    throw InputError(fmt::format("cannot write {}: the picture changed from {}x{} to {}x{}", name_,
                                 size_.width, size_.height, picture.y.width(), picture.y.height()));
  }
  for (const ByteView part :
       {bytes_of(frame_marker), picture.y.samples(), picture.u.samples(), picture.v.samples()}) {
    write_fully(file_, part, name_);
  }
}

Y4mReader::Y4mReader(const std::filesystem::path& path)
    : Y4mReader(open_regular_file(path), path) {}

Y4mReader::Y4mReader(FileDescriptor input, std::string name)
    : input_(std::move(input)),
      name_(std::move(name)),
      format_(parse_y4m_header(read_line(), name_)),
      first_frame_offset_(::lseek(input_.get(), 0, SEEK_CUR)) {}

bool Y4mReader::read(Picture& picture) {
  if (!start_frame()) {
    return false;
  }
  picture.resize(format_.size, format_.chroma);
  for (Plane* plane : {&picture.y, &picture.u, &picture.v}) {
    if (format_.grey && plane != &picture.y) {
      plane->fill(neutral_chroma);
    } else if (read_fully(input_, plane->samples(), name_) < plane->samples().size()) {
      cut_short();
    }
  }
  if (!format_.full_range) {
    expand_range(picture);
  }
  ++next_frame_;
  return true;
}

std::int64_t Y4mReader::count() {
  const std::int64_t spacing = std::ssize(frame_marker) + frame_length();
  const std::int64_t length = file_length(input_) - first_frame_offset_;
  // Frames may have parameters. Nearly no file's do, and then the last is where it is expected.
  std::array<char, frame_marker.size()> last{};
  evenly_spaced_ = length > 0 && length % spacing == 0 &&
                   ::pread(input_.get(), last.data(), last.size(),
                           first_frame_offset_ + length - spacing) == std::ssize(last) &&
                   std::ranges::equal(last, frame_marker);
  seek(0);
  while (!evenly_spaced_ && skip_frame()) {
  }
  const std::int64_t frames = evenly_spaced_ ? length / spacing : next_frame_;
  seek(0);
  return frames;
}

void Y4mReader::seek(std::int64_t index) {
  if (evenly_spaced_ || index < next_frame_) {
    next_frame_ = evenly_spaced_ ? index : 0;
    const std::int64_t spacing = std::ssize(frame_marker) + frame_length();
    ::lseek(input_.get(), first_frame_offset_ + next_frame_ * spacing, SEEK_SET);
  }
  while (next_frame_ < index && skip_frame()) {
  }
}

std::string Y4mReader::read_line() {
  constexpr std::size_t longest = 4096;
  std::string line;
  for (std::uint8_t letter = 0; read_fully(input_, {&letter, 1}, name_) == 1 && letter != '\n';) {
    line += static_cast<char>(letter);
    if (line.size() > longest) {
      refuse_y4m(name_, "a Y4M header has no end; the file is corrupt");
    }
  }
  return line;
}

bool Y4mReader::start_frame() {
  std::array<std::uint8_t, frame_marker.size()> marker{};
  const std::size_t length = read_fully(input_, marker, name_);
  if (length == 0) {
    return false;
  }
  if (length < marker.size()) {
    cut_short();
  }
  if (std::ranges::equal(marker, bytes_of("FRAME "))) {
    read_line();
  } else if (!std::ranges::equal(marker, bytes_of(frame_marker))) {
    refuse_y4m(name_,
               fmt::format("frame {} does not start with FRAME; the file is corrupt", next_frame_));
  }
  return true;
}

bool Y4mReader::skip_frame() {
  if (!start_frame()) {
    return false;
  }
  if (::lseek(input_.get(), frame_length(), SEEK_CUR) > file_length(input_)) {
    cut_short();
  }
  ++next_frame_;
  return true;
}

std::int64_t Y4mReader::frame_length() const {
  const Size chroma = format_.grey ? Size{} : chroma_size(format_.size, format_.chroma);
  return format_.size.width * format_.size.height + 2 * chroma.width * chroma.height;
}

void Y4mReader::cut_short() const {
  throw TruncatedVideo(fmt::format("cannot read {}: it is cut short in frame {}; copy it again",
                                   printable(name_), next_frame_));
}

}  // namespace ovcam
