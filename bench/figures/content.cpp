#include "bench/figures/content.hpp"

#include <fstream>
#include <stdexcept>

#include <fmt/format.h>
#include <unistd.h>

#include "picture/scale.hpp"
#include "scenes/sequence.hpp"

namespace ovcam::bench {

Content::Content() {
  std::string name = std::filesystem::temp_directory_path() / "ovcam-bench-XXXXXX";
  if (::mkdtemp(name.data()) == nullptr) {
    throw std::runtime_error("cannot make the folder " + name);
  }
  folder_ = name;
}

Content::~Content() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::string Content::clip(int seconds) const {
  constexpr Size vga{640, 480};
  constexpr int rate = 15;
  const std::filesystem::path path = folder_ / fmt::format("{}.y4m", seconds);
  if (exists(path)) {
    return path;
  }
  std::ofstream file(path, std::ios::binary);
  file << "YUV4MPEG2 W640 H480 F15:1 Ip A1:1 C420jpeg\n";
  const auto scene = scenes::make_scene({.pattern = "dead-leaves"}, vga, 0);
  PictureScaler scaler;
  Picture picture(vga, Chroma::yuv420);
  for (int frame = 0; frame < seconds * rate; ++frame) {
    scaler.scale(scene->render(scenes::Time(std::chrono::seconds(frame)) / rate),
                 {0, 0, vga.width, vga.height}, picture);
    file << "FRAME\n";
    for (Plane* plane : {&picture.y, &picture.u, &picture.v}) {
      const int span = plane == &picture.y ? 219 : 224;
      for (std::uint8_t& sample : plane->samples()) {
        sample = static_cast<std::uint8_t>(16 + (sample * span + 127) / 255);
      }
      file.write(reinterpret_cast<const char*>(plane->row(0)), std::ssize(plane->samples()));
    }
  }
  if (!file.flush()) {
    throw std::runtime_error("cannot write " + path.string() + "; set TMPDIR to a larger disk");
  }
  // Else the kernel would write it out in the middle of a measurement.
  ::sync();
  return path;
}

std::string Content::realistic() const {
  const std::filesystem::path path = folder_ / "realistic.yaml";
  std::ofstream(path) << "camera: {optics: realistic}\n";
  return path;
}

}  // namespace ovcam::bench
