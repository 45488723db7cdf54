#include "picture/format.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "picture/file.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace ovcam {
namespace {

using namespace std::string_view_literals;

struct Signature {
  /// The file's first bytes, with ? for any byte.
  std::string_view start;
  /// What must also be among its first few thousand.
  std::string_view later;

  [[nodiscard]] bool matches(std::string_view head) const {
    const auto fits = [](char wanted, char found) { return wanted == '?' || wanted == found; };
    return std::ranges::equal(start, head.substr(0, start.size()), fits) &&
           head.find(later) != head.npos;
  }
};

std::string head_of(const FileDescriptor& file) {
  return read_at(file, 0, 4096);
}

struct UnsupportedFormat {
  Signature signature;
  std::string_view name;
  std::string_view command = to_png;
};

constexpr std::string_view from_heif = "heif-convert {} picture.png";
constexpr std::string_view from_raw = "dcraw -c -w -T {} > picture.tiff";

constexpr auto unsupported_formats = std::to_array<UnsupportedFormat>({
    // ffmpeg reads a plain AVIF, and overlooks these boxes.
    {{"????ftypavif", "auxC"}, "an AVIF picture with transparency", from_heif},
    {{"????ftypavif", "irot"}, "a turned AVIF picture", from_heif},
    {{"????ftypavif", "imir"}, "a mirrored AVIF picture", from_heif},
    {{"????ftypavif", "grid"}, "an AVIF picture in tiles", from_heif},
    {{"????ftyphei"}, "a HEIC picture", from_heif},
    {{"????ftypmif1"}, "a HEIF picture", from_heif},
    {{"????ftypcrx "}, "a camera's raw file (CR3)", "darktable-cli {} picture.png"},
    {{"II*\0????CR"sv}, "a camera's raw file (CR2)", from_raw},
    {{"FUJIFILMCCD-RAW"}, "a camera's raw file (RAF)", from_raw},
    {{"IIRO"}, "a camera's raw file (ORF)", from_raw},
    {{"IIU\0"sv}, "a camera's raw file (RW2)", from_raw},
    {{"<", "<svg"}, "an SVG drawing", "rsvg-convert -w 1920 {} -o picture.png"},
    {{"\xef\xbb\xbf<", "<svg"}, "an SVG drawing", "rsvg-convert -w 1920 {} -o picture.png"},
    {{"%PDF-"}, "a PDF document", "pdftoppm -png -singlefile {} picture"},
    {{"%!PS"}, "a PostScript drawing", "gs -sDEVICE=png16m -dEPSCrop -o picture.png {}"},
    {{"8BPS"}, "a Photoshop picture (PSD)", "convert {}'[0]' picture.png"},
    {{"gimp xcf"}, "a GIMP picture (XCF)", "convert {} -flatten picture.png"},
    {{"\0\0\1\0?\0???\0"sv}, "an icon (ICO)", "convert {}'[0]' picture.png"},
    {{"v/1\1"}, "an OpenEXR picture", "convert {} -colorspace sRGB picture.png"},
    {{"#?RADIANCE"}, "a Radiance HDR picture", "convert {} -colorspace sRGB picture.png"},
    {{"DDS |"}, "a DDS texture"},
    {{"\x0a\5\1"}, "a PCX picture"},
    {{"\1\xda??\0"sv}, "an SGI picture"},
    {{"SDPX"}, "a DPX picture"},
    {{"XPDS"}, "a DPX picture"},
    {{"\x59\xa6\x6a\x95"}, "a Sun raster picture"},
    {{"/* XPM */"}, "an XPM picture"},
});

/// ffmpeg would show it as opaque.
bool is_short_bmp_with_alpha(std::string_view head) {
  constexpr std::size_t header_length = 14;
  constexpr std::size_t bits_and_compression = 28;
  constexpr std::size_t alpha_mask = 66;
  return head.starts_with("BM") && head.size() > alpha_mask + 2 && head[header_length] >= 56 &&
         head.substr(bits_and_compression, 3) == "\x10\0\3"sv &&
         head.substr(alpha_mask, 2) != "\0\0"sv;
}

std::string quoted_for_shell(const std::string& name) {
  const bool is_plain = std::ranges::all_of(name, [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           "/._-+"sv.find(static_cast<char>(letter)) != std::string_view::npos;
  });
  std::string word = name.starts_with('-') ? "./" : "";
  for (const char letter : name) {
    word += letter == '\'' ? R"('\'')" : std::string(1, letter);
  }
  return is_plain ? word : "'" + word + "'";
}

}  // namespace

FileFormat file_format(const FileDescriptor& file) {
  using enum FileFormat;
  static constexpr auto signatures = std::to_array<std::pair<Signature, FileFormat>>({
      {{"\x89PNG"}, png},
      {{"\xff\xd8\xff"}, jpeg},
      {{"GIF8?a"}, gif},
      {{"RIFF????WEBP"}, webp},
      {{"II*\0"sv}, tiff},
      {{"MM\0*"sv}, tiff},
      {{"II+\0"sv}, tiff},
      {{"MM\0+"sv}, tiff},
      {{"BM?????????????\0\0\0"sv}, bmp},
      {{"YUV4MPEG2"}, y4m},
  });
  const std::string head = head_of(file);
  const auto* found =
      std::ranges::find_if(signatures, [&](const auto& row) { return row.first.matches(head); });
  return found == signatures.end() ? other : found->second;
}

bool is_png_or_jpeg(const std::filesystem::path& path) {
  const FileFormat format = file_format(open_regular_file(path));
  const std::string ending = lower_case(path.extension().native());
  if (format == FileFormat::jpeg) {
    return ending != ".mjpg" && ending != ".mjpeg";
  }
  return format == FileFormat::png ||
         (format == FileFormat::other && has_png_or_jpeg_ending(ending));
}

bool is_picture(const std::filesystem::path& path) {
  using enum FileFormat;
  const FileFormat format = file_format(open_regular_file(path));
  return format == gif || format == webp || format == tiff || format == bmp || is_png_or_jpeg(path);
}

void refuse_unsupported_format(const std::filesystem::path& path) {
  const std::string head = head_of(open_regular_file(path));
  const auto refuse = [&](std::string_view name, std::string_view command = to_png) {
    throw InputError(fmt::format("cannot show {}: it is {}; {}", printable(path.native()), name,
                                 conversion_advice(path, command)));
  };
  for (const auto& [signature, name, command] : unsupported_formats) {
    if (signature.matches(head)) {
      refuse(name, command);
    }
  }
  if (is_short_bmp_with_alpha(head)) {
    refuse("a 16-bit BMP with transparency");
  }
  // It has no signature, but its third byte is a small number.
  if (lower_case(path.extension().native()) == ".tga" && head.size() > 2 && head[2] > 0 &&
      head[2] < 12) {
    refuse("a TGA picture");
  }
}

std::string conversion_advice(const std::filesystem::path& path, std::string_view command) {
  return fmt::format("convert it with `{}`",
                     fmt::format(fmt::runtime(command), printable(quoted_for_shell(path))));
}

}  // namespace ovcam
