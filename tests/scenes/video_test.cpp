// How cameras share the decoding of a video, seen through a decoder that counts.
#include "scenes/video.hpp"

#include <atomic>
#include <future>
#include <thread>

#include <gtest/gtest.h>

#include "support/error.hpp"
#include "support/random.hpp"

namespace ovcam::scenes {
namespace {

using namespace std::chrono_literals;

/// One frame a second, whose first sample is its index.
struct CountedClip : std::enable_shared_from_this<CountedClip> {
  struct Reader : Decoder {
    explicit Reader(std::shared_ptr<CountedClip> played) : clip(std::move(played)) {
      ++clip->opened;
      ++clip->open;
    }
    ~Reader() override { --clip->open; }
    Timing timing() override { return {.rate = {1, 1}}; }

    bool read(std::int64_t index, Picture& picture) override {
      EXPECT_EQ(index, next++);
      clip->before_frame(index);
      ++clip->decoded;
      picture.resize(clip->size, Chroma::yuv422);
      picture.y.row(0)[0] = index;
      return index < clip->length;
    }

    std::shared_ptr<CountedClip> clip;
    std::int64_t next = 0;
  };

  std::unique_ptr<Scene> play(FailureReport report = {}) {
    const auto make = [self = shared_from_this()] { return std::make_unique<Reader>(self); };
    return play_video({key, size, make}, std::nullopt, std::move(report));
  }

  static inline int made = 0;
  std::string key = std::to_string(++made);
  /// A frame takes 2 MiB, so that few are kept.
  Size size = {1024, 1024};
  int length = 200;
  std::function<void(std::int64_t)> before_frame = [](std::int64_t) {};
  std::atomic<int> opened = 0;
  std::atomic<int> open = 0;
  std::atomic<int> decoded = 0;
};

int index_shown(Scene& scene, std::int64_t second) {
  return scene.render(second * 1s).y.row(0)[0];
}

TEST(SharedVideo, IsDecodedOnceForCamerasThatAreNearEachOther) {
  const auto clip = std::make_shared<CountedClip>();
  std::vector<std::unique_ptr<Scene>> cameras(20);
  std::ranges::generate(cameras, [&] { return clip->play(); });
  cameras.front()->open();
  EXPECT_EQ(clip->opened, 0);
  for (int second = 0; second < 150; ++second) {
    for (int camera = 0; camera <= std::min(second, 19); ++camera) {
      ASSERT_EQ(index_shown(*cameras[camera], second - camera), second - camera);
    }
  }
  EXPECT_EQ(clip->opened, 1);
  EXPECT_LE(clip->decoded, 151);

  cameras.clear();
  for (int tries = 0; clip->open > 0 && tries < 60'000; ++tries) {
    std::this_thread::sleep_for(1ms);
  }
  EXPECT_EQ(clip->open, 0);
}

TEST(SharedVideo, GivesACameraThatIsFarBehindADecoderOfItsOwn) {
  const auto clip = std::make_shared<CountedClip>();
  const auto first = clip->play();
  const auto second = clip->play();
  for (int time = 0; time < 190; ++time) {
    ASSERT_EQ(index_shown(*first, time), time);
    ASSERT_TRUE(time < 100 || index_shown(*second, time - 100) == time - 100);
  }
  EXPECT_EQ(clip->opened, 2);
}

TEST(SharedVideo, KeepsAShortClipWhole) {
  const auto clip = std::make_shared<CountedClip>();
  clip->length = 7;
  const auto scene = clip->play();
  for (int time = 0; time < 100; ++time) {
    ASSERT_EQ(index_shown(*scene, time), time % 7);
  }
  EXPECT_EQ(clip->opened, 1);
}

TEST(SharedVideo, GivesEachCameraItsFramesWhateverTheOthersDo) {
  const auto clip = std::make_shared<CountedClip>();
  std::vector<std::jthread> cameras;
  cameras.reserve(4);
  for (int camera = 0; camera < 4; ++camera) {
    cameras.emplace_back([clip, camera] {
      Random random(camera);
      for (int run = 0; run < 3; ++run) {
        const auto scene = clip->play();
        for (std::int64_t time = 0; time < 500; time += random.below(2 + camera * camera)) {
          const Picture& picture = scene->render(time * 1s);
          std::this_thread::yield();
          ASSERT_EQ(picture.y.row(0)[0], time % 200);
        }
      }
    });
  }
}

TEST(SharedVideo, ShowsBlackFromAFailureOnAndTellsOnlyTheCamerasThatMeetIt) {
  const auto clip = std::make_shared<CountedClip>();
  clip->before_frame = [](std::int64_t index) {
    if (index == 5) {
      throw InputError("bad sector");
    }
  };
  std::array<std::string, 2> told;
  const auto ahead = clip->play([&](const std::string& why) { told[0] = why; });
  const auto behind = clip->play([&](const std::string& why) { told[1] = why; });
  EXPECT_EQ(index_shown(*ahead, 9), 0);
  EXPECT_EQ(index_shown(*behind, 4), 4);
  EXPECT_EQ(told, (std::array<std::string, 2>{"bad sector", ""}));
}

TEST(SharedVideo, IsNotReadyRatherThanBlockingOnAStuckDisk) {
  std::promise<void> disk;
  const auto clip = std::make_shared<CountedClip>();
  clip->before_frame = [future = disk.get_future().share()](std::int64_t index) {
    if (index > 0) {
      future.wait();
    }
  };
  const auto scene = clip->play();
  EXPECT_EQ(index_shown(*scene, 0), 0);
  EXPECT_TRUE(scene->ready(999ms));
  EXPECT_FALSE(scene->ready(1s));
  clip->play()->render(0s);  // dropping a stuck scene returns too
  disk.set_value();
  EXPECT_EQ(index_shown(*scene, 1), 1);
}

}  // namespace
}  // namespace ovcam::scenes
