#include "picture/video_probe.hpp"

#include <algorithm>
#include <sstream>

#include <fmt/format.h>

#include "picture/container.hpp"
#include "support/text.hpp"

namespace ovcam {
namespace {

/// Runs it to its end.
std::string output_text(FfmpegRun& run) {
  const FileDescriptor output = run.take_output();
  std::string text;
  Bytes block(1 << 16);
  while (const std::size_t length = read_fully(output, block, run.name())) {
    text.append(block.begin(), block.begin() + static_cast<std::ptrdiff_t>(length));
  }
  run.finish();
  return text;
}

bool has_any(std::string_view text, std::initializer_list<std::string_view> signs) {
  return std::ranges::any_of(signs, [text](auto sign) { return text.find(sign) != text.npos; });
}

/// What follows the last `label` on its line.
std::string_view line_after(std::string_view text, std::string_view label) {
  const std::size_t found = text.rfind(label);
  text.remove_prefix(found == text.npos ? text.size() : found + label.size());
  return text.substr(0, text.find('\n'));
}

/// The last stream in ffmpeg's log is the one that it has copied. It is described as
/// "hevc (Main 10), yuv420p10le(tv, bt2020nc/bt2020/smpte2084), 160x120".
VideoTraits traits_in(std::string_view log) {
  const std::string_view stream = line_after(log, ": Video: ");
  VideoTraits traits = {.transparent = has_any(stream, {", yuva", ", rgba", ", bgra", ", argb",
                                                        ", abgr", ", gbrap", ", ya8", ", ya16"}),
                        .high_dynamic_range = has_any(stream, {"arib-std-b67", "smpte2084"})};
  // ffmpeg's own decoders pass over the transparency of WebM.
  if (line_after(lower_case(log), "alpha_mode").ends_with('1') && stream.starts_with("vp")) {
    traits.transparent = true;
    traits.decoder = stream.starts_with("vp9") ? "libvpx-vp9" : "libvpx";
  }
  return traits;
}

void decode_start(const std::filesystem::path& path, const VideoTraits& traits, bool to_the_end) {
  FfmpegReader reader(path, {.size = {64, 48}}, traits);
  Picture picture;
  if (!reader.read(picture)) {
    throw InputError(
        fmt::format("cannot read {}: ffmpeg finds no frame in it", printable(path.native())));
  }
  if (to_the_end) {
    while (reader.read(picture)) {
    }
    reader.report_damage();
  }
}

}  // namespace

VideoTraits probe_video(const std::filesystem::path& path) {
  // Past these, the check would hold up the start.
  constexpr std::int64_t longest_to_read = std::int64_t{256} << 20;
  constexpr std::int64_t longest_to_decode = 2 << 20;
  const std::int64_t length = file_length(open_regular_file(path));
  const bool has_records = check_container_end(path);

  FfmpegRun run(path, {.input = "-loglevel level+info",
                       .output = fmt::format("-c copy -f framecrc {}",
                                             length > longest_to_read ? "-frames:v 1" : "")});
  output_text(run);
  const std::string log = run.messages();
  if (has_any(log, {"] Packet corrupt", "] no index at the end"})) {
    warn_of_damage(path);
  }
  // Only a decoder can tell that a bare stream stops within a frame.
  const bool is_bare = !has_records && !has_any(log, {"Input #0, matroska"});
  VideoTraits traits = traits_in(log);
  try {
    decode_start(path, traits, is_bare && length <= longest_to_decode);
  } catch (const InputError&) {
    if (!traits.high_dynamic_range && traits.decoder.empty()) {
      throw;
    }
    decode_start(path, {}, false);
    warn_once(path, traits.high_dynamic_range
                        ? "it is HDR video, and looks washed out since this ffmpeg cannot tone-map "
                          "it; use an ffmpeg with zscale, or export it as SDR"
                        : "its transparency is lost; use an ffmpeg with libvpx");
    return {};
  }
  return traits;
}

PictureEnds packet_ends(const std::filesystem::path& path) {
  FfmpegRun run(path, {.output = "-c copy -f framecrc", .max_pixels = max_still_pixels});
  std::string table = output_text(run);
  std::ranges::replace_if(table, [](char letter) { return letter == ',' || letter == '/'; }, ' ');
  // A row has the stream, two times and the duration, in the unit that the line "#tb" gives.
  std::int64_t numerator = 0;
  std::int64_t denominator = 1;
  std::istringstream(std::string(line_after(table, "#tb 0:"))) >> numerator >> denominator;
  PictureEnds ends;
  std::int64_t end = 0;
  std::istringstream rows(table);
  for (std::string row; std::getline(rows, row);) {
    if (std::int64_t cell = 0; std::istringstream(row) >> cell >> cell >> cell >> cell) {
      end += std::max<std::int64_t>(cell, 1);
      const std::chrono::duration<double> seconds(1.0 * end * numerator / denominator);
      ends.push_back(std::chrono::round<std::chrono::nanoseconds>(seconds));
    }
  }
  return ends;
}

}  // namespace ovcam
