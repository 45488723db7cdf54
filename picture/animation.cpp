#include "picture/animation.hpp"

#include "picture/container.hpp"
#include "picture/ffmpeg_pictures.hpp"
#include "picture/file.hpp"
#include "picture/format.hpp"
#include "picture/video_probe.hpp"
#include "picture/webp.hpp"

namespace ovcam {

PictureEnds animation_timing(const std::filesystem::path& path) {
  const FileDescriptor file = open_picture_file(path);
  const FileFormat format = file_format(file);
  PictureEnds ends;
  if (format == FileFormat::webp) {
    ends = webp_timing(path);
  } else if (format == FileFormat::gif || (format == FileFormat::png && is_animated_png(file))) {
    check_container_end(path);
    ends = packet_ends(path);
  }
  return ends.size() > 1 ? ends : PictureEnds();
}

std::unique_ptr<AnimationReader> open_animation(const std::filesystem::path& path) {
  if (file_format(open_picture_file(path)) == FileFormat::webp) {
    return open_webp_animation(path);
  }
  return std::make_unique<FfmpegPictures>(path);
}

}  // namespace ovcam
