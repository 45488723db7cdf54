// A Y4M file: read through, counted, searched, and played as a scene.
#include "picture/y4m.hpp"

#include "fuzz/harness/target.hpp"
#include "picture/file.hpp"
#include "picture/format.hpp"
#include "scenes/catalogue.hpp"
#include "scenes/sequence.hpp"

namespace ovcam::fuzz {
namespace {

void play_clip(const std::filesystem::path& path) {
  using namespace std::chrono_literals;
  constexpr Size small{32, 24};
  const auto scene = scenes::make_scene(scenes::spec_from_argument(path), small, 0);
  for (const scenes::Time time : {0ms, 70ms, 1000ms, 3'600'000'000ms}) {
    require(scene->render(time).size() == small, "a scene covers the sensor");
  }
}

void fuzz_y4m(ByteView bytes) {
  const MemoryFile file(bytes);
  try {
    Y4mReader reader(file.path());
    Picture picture;
    std::int64_t frames = 0;
    for (; reader.read(picture); ++frames) {
      require(picture.size() == reader.format().size, "a picture has the header's size");
    }
    if (reader.count() == frames && frames > 0) {
      const Picture last = picture;
      reader.seek(frames - 1);
      require(reader.read(picture) && picture == last, "a seek finds the same picture");
    }
    // Anything else would go to ffmpeg.
    if (file_format(open_regular_file(file.path())) == FileFormat::y4m) {
      play_clip(file.path());
    }
  } catch (const InputError& error) {
    require(std::string_view(error.what()).find('\n') == std::string_view::npos,
            "a refusal is one line");
  }
}

const Target y4m_target("y4m", fuzz_y4m);

}  // namespace
}  // namespace ovcam::fuzz
