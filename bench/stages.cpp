// Each stage of the pixel path beside its baseline. The two take turns on the same frames, so that
// the counter `ratio`, the baseline's time over ours, holds on a busy machine too.
#include <algorithm>
#include <cstdio>
#include <ctime>
#include <vector>

#include <benchmark/benchmark.h>
#include <hwy/targets.h>
#include <jpeglib.h>

#include "emulator/board/board.hpp"
#include "emulator/ov511/fields.hpp"
#include "emulator/ov511/model.hpp"
#include "emulator/ov511/omnice/omnice.hpp"
#include "host/decoder.hpp"
#include "picture/color.hpp"
#include "picture/scale.hpp"
#include "scenes/sequence.hpp"

namespace ovcam::bench {
namespace {

namespace ov511 = emulator::ov511;
namespace sensor = emulator::sensor;

constexpr Size vga{640, 480};
constexpr std::chrono::microseconds frame_period{66'667};

std::unique_ptr<scenes::Scene> moving_scene() {
  return scenes::make_scene({.pattern = "dead-leaves"}, vga, 0);
}

/// Pictures of which no two are alike.
class Film {
 public:
  explicit Film(Size size = vga, Chroma chroma = Chroma::yuv420) : picture_(size, chroma) {}

  Picture& next() {
    scaler_.scale(scene_->render(time_ += frame_period), {0, 0, vga.width, vga.height}, picture_);
    return picture_;
  }

 private:
  std::unique_ptr<scenes::Scene> scene_ = moving_scene();
  scenes::Time time_{0};
  PictureScaler scaler_;
  Picture picture_;
};

template <class Work>
double processor_seconds(Work work) {
  const auto now = [] {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
  };
  const double start = now();
  work();
  return now() - start;
}

/// Each of the two does one frame and returns the seconds that count.
template <class Ours, class Baseline>
void compare(benchmark::State& state, Ours ours, Baseline baseline) {
  double our_total = 0;
  double baseline_total = 0;
  for ([[maybe_unused]] auto frame : state) {
    const double seconds = ours();
    state.SetIterationTime(seconds);
    our_total += seconds;
    baseline_total += baseline();
  }
  state.counters["baseline_us"] = {1e6 * baseline_total, benchmark::Counter::kAvgIterations};
  state.counters["ratio"] = baseline_total / our_total;
}

/// The baseline is the same code on Highway's target that has no vector instructions.
template <class Stage>
void compare_with_portable(benchmark::State& state, Stage stage) {
  state.SetLabel(hwy::TargetName(hwy::SupportedAndGeneratedTargets().front()));
  compare(state, stage, [&, portable = hwy::SupportedAndGeneratedTargets().back()] {
    hwy::SetSupportedTargetsForTest(portable);
    const double seconds = stage();
    hwy::SetSupportedTargetsForTest(0);
    return seconds;
  });
}

/// OmniCE with Linux's tables, and the DRAM that it reads.
class Encoder {
 public:
  Encoder() {
    std::uint8_t address = ov511::field::lt_y.address;
    for (const auto& shifts : {host::linux_shifts().luma, host::linux_shifts().chroma}) {
      for (std::size_t i = 0; i < shifts.size(); i += 2) {
        registers_.poke(address++, shifts[i] | shifts[i + 1] << 4);
      }
    }
    for (const auto& enable :
         {ov511::field::y_en, ov511::field::uv_en, ov511::field::lten_y, ov511::field::lten_uv}) {
      registers_.set(enable, 1);
    }
  }

  void store(const Picture& picture) {
    for (int index = 0; index < frame_.layout.strips(); ++index) {
      const ov511::Strip strip = dram_.strip(frame_.layout, index);
      std::copy_n(picture.y.row(16 * index), strip.y.size(), strip.y.begin());
      std::copy_n(picture.u.row(8 * index), strip.u.size(), strip.u.begin());
      std::copy_n(picture.v.row(8 * index), strip.v.size(), strip.v.begin());
    }
  }

  std::size_t encode() {
    for (omnice_.begin_frame(frame_); !omnice_.finished();) {
      benchmark::DoNotOptimize(omnice_.read_strip());
    }
    return omnice_.bytes_read();
  }

 private:
  const ov511::Frame frame_{.layout = {vga, ov511::Sampling::yuv420}, .compressed = true};
  emulator::Clock clock_;
  emulator::Events events_{"bench", clock_};
  emulator::RegisterFile registers_{ov511::plus_model().registers, events_};
  ov511::Dram dram_;
  ov511::OmniCe omnice_{registers_, dram_, events_};
};

/// libjpeg-turbo at its fastest: planes in, no colour conversion, the fast DCT, fixed tables.
class Jpeg {
 public:
  Jpeg() {
    codec_.err = jpeg_std_error(&errors_);
    jpeg_create_compress(&codec_);
    codec_.image_width = vga.width;
    codec_.image_height = vga.height;
    codec_.input_components = 3;
    codec_.in_color_space = JCS_YCbCr;
    jpeg_set_defaults(&codec_);
    codec_.raw_data_in = TRUE;
    codec_.dct_method = JDCT_IFAST;
  }
  ~Jpeg() { jpeg_destroy_compress(&codec_); }

  std::size_t encode(Picture& picture) {
    std::uint8_t* buffer = output_.data();
    unsigned long size = output_.size();
    jpeg_mem_dest(&codec_, &buffer, &size);
    jpeg_start_compress(&codec_, TRUE);
    for (int top = 0; top < vga.height; top += 16) {
      std::array<std::array<JSAMPROW, 16>, 3> rows{};
      for (int y = 0; y < 16; ++y) {
        rows[0][y] = picture.y.row(top + y);
        rows[1][y / 2] = picture.u.row((top + y) / 2);
        rows[2][y / 2] = picture.v.row((top + y) / 2);
      }
      std::array planes = {rows[0].data(), rows[1].data(), rows[2].data()};
      jpeg_write_raw_data(&codec_, planes.data(), 16);
    }
    jpeg_finish_compress(&codec_);
    return size;
  }

 private:
  jpeg_error_mgr errors_{};
  jpeg_compress_struct codec_{};
  Bytes output_ = Bytes(1 << 20);
};

void omnice_against_libjpeg_turbo(benchmark::State& state) {
  Film film;
  Encoder encoder;
  Jpeg jpeg;
  Picture* picture = nullptr;
  compare(
      state,
      [&] {
        picture = &film.next();
        encoder.store(*picture);
        return processor_seconds([&] { state.counters["bytes"] = encoder.encode(); });
      },
      [&] {
        return processor_seconds([&] { state.counters["jpeg_bytes"] = jpeg.encode(*picture); });
      });
}

void omnice(benchmark::State& state) {
  Film film;
  Encoder encoder;
  compare_with_portable(state, [&] {
    encoder.store(film.next());
    return processor_seconds([&] { encoder.encode(); });
  });
}

void scale_to_vga(benchmark::State& state, Size source) {
  Film film(source);
  PictureScaler scaler;
  Picture target(vga, Chroma::yuv422);
  compare_with_portable(state, [&] {
    const Picture& picture = film.next();
    return processor_seconds([&] { scaler.scale(picture, covering_window(source, vga), target); });
  });
}

template <class Convert>
void color(benchmark::State& state, Convert convert) {
  Film film;
  compare_with_portable(state, [&] {
    Picture& picture = film.next();
    return processor_seconds([&] { convert(picture); });
  });
}

/// It includes the scene.
void ov7610(benchmark::State& state, sensor::Optics optics) {
  emulator::Board board("bench", *sensor::find_model("ov7610"), {.optics = optics});
  board.view.scene = moving_scene();
  for (const auto [address, value] :
       std::initializer_list<emulator::RegisterAccess>{{0x11, 0x01},
                                                       {0x15, 0x01},
                                                       {0x17, 0x38},
                                                       {0x18, 0xda},
                                                       {0x19, 0x05},
                                                       {0x1a, 0xf5},
                                                       {0x20, 0x1c},
                                                       {0x24, 0x10},
                                                       {0x25, 0x8a},
                                                       {0x26, 0xa2},
                                                       {0x27, 0xc2},
                                                       {0x28, 0x24},
                                                       {0x2a, 0x04},
                                                       {0x2d, 0x93}}) {
    board.sensor.registers().poke(address, value);
  }
  emulator::Duration time{0};
  compare_with_portable(state, [&] {
    return processor_seconds([&] {
      time += board.sensor.begin_field(time).period;
      if (board.sensor.read_out(0).size() != vga) {
        state.SkipWithError("the sensor gives no VGA picture");
      }
    });
  });
}

void frames(benchmark::internal::Benchmark* benchmark) {
  benchmark->UseManualTime()->Unit(benchmark::kMicrosecond)->Iterations(200);
}

BENCHMARK(omnice_against_libjpeg_turbo)->Apply(frames);
BENCHMARK(omnice)->Apply(frames);
BENCHMARK_CAPTURE(ov7610, ideal, sensor::Optics::ideal)->Apply(frames);
BENCHMARK_CAPTURE(ov7610, realistic, sensor::Optics::realistic)->Apply(frames);
BENCHMARK_CAPTURE(scale_to_vga, 320x240, Size{320, 240})->Apply(frames);
BENCHMARK_CAPTURE(scale_to_vga, 1280x720, Size{1280, 720})->Apply(frames);
BENCHMARK_CAPTURE(color, expand_range, expand_range)->Apply(frames);
BENCHMARK_CAPTURE(color, to_rgb, [](const Picture& picture) {
  benchmark::DoNotOptimize(to_rgb(picture));
})->Apply(frames);

}  // namespace
}  // namespace ovcam::bench

BENCHMARK_MAIN();
