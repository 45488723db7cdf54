#include "tests/sensor/bench.hpp"

namespace ovcam::emulator::sensor {
namespace {

struct PaintedScene final : scenes::Scene {
  const Picture& render(scenes::Time /*time*/) override { return picture; }
  Picture picture;
};

// The values that gspca_ov519 leaves, without those of registers that are only stored.
// clang-format off
const Writes linux_ov7610 = {
    {0x10, 0xff}, {0x16, 0x06}, {0x2b, 0xac}, {0x0f, 0x85}, {0x15, 0x01}, {0x20, 0x1c},
    {0x24, 0x10}, {0x25, 0x8a}, {0x26, 0xa2}, {0x27, 0xc2}, {0x28, 0x24}, {0x2a, 0x04},
    {0x2d, 0x93}, {0x34, 0x48}, {0x0c, 0x24}, {0x0d, 0x24}};
const Writes linux_ov7620 = {
    {0x03, 0xc0}, {0x06, 0x60}, {0x07, 0x00}, {0x0c, 0x24}, {0x0d, 0x24}, {0x14, 0x84},
    {0x15, 0x01}, {0x1b, 0x00}, {0x20, 0x18}, {0x26, 0xa2}, {0x27, 0xea}, {0x28, 0x22},
    {0x2a, 0x10}, {0x2d, 0x91}, {0x24, 0x3a}, {0x25, 0x60}, {0x64, 0x57}};
const Writes linux_ov6620 = {
    {0x03, 0x60}, {0x05, 0x7f}, {0x07, 0xa8}, {0x0c, 0x24}, {0x0d, 0x24}, {0x0f, 0x15},
    {0x10, 0x75}, {0x14, 0x04}, {0x16, 0x06}, {0x26, 0xb2}, {0x28, 0x05}, {0x2a, 0x04},
    {0x2d, 0x85}, {0x34, 0xd2}, {0x38, 0x8b}};
// clang-format on

}  // namespace

Yuv bar_color(int bar) {
  constexpr std::uint8_t on = 191;
  return to_yuv(std::array<Rgb, 8>{
      {{on, on, on}, {on, on, 0}, {0, on, on}, {0, on, 0}, {on, 0, on}, {on, 0, 0}, {0, 0, on}, {}}}
                    .at(bar));
}

Painter bars(int width) {
  std::vector<Yuv> row(width);
  for (int x = 0; x < width; ++x) {
    row[x] = bar_color(x * 8 / width);
  }
  return [row](int x, int /*y*/) { return row[x]; };
}

Painter flat(Yuv color) {
  return [color](int /*x*/, int /*y*/) { return color; };
}

Yuv texture(int x, int y) {
  return {static_cast<std::uint8_t>(20 + (x * 37 + y * 11) % 211),
          static_cast<std::uint8_t>(90 + (x / 2 * 5 + y) % 71),
          static_cast<std::uint8_t>(90 + (x / 2 + y * 3) % 67)};
}

Yuv pixel(const Picture& picture, int x, int y) {
  return {picture.y.row(y)[x], picture.u.row(y)[x / 2], picture.v.row(y)[x / 2]};
}

int distance(Yuv one, Yuv other) {
  return std::max(
      {std::abs(one.y - other.y), std::abs(one.u - other.u), std::abs(one.v - other.v)});
}

Bench::Bench(std::string_view model, const Options& options)
    : Board("1-1", *find_model(model), options) {
  events.listen({EventKind::mistake, EventKind::notice}, [this](const Event& event) {
    (event.kind == EventKind::mistake ? mistakes : notices)
        .emplace_back(event.get<std::string_view>("rule"));
    last_message = event.get<std::string_view>("message");
  });
}

bool Bench::cycle(std::initializer_list<std::uint8_t> phases) {
  bus.start(test_bit_period);
  bool acknowledged = true;
  for (const std::uint8_t phase : phases) {
    acknowledged = bus.write(phase) && acknowledged;
  }
  bus.stop();
  return acknowledged;
}

std::uint8_t Bench::read_cycle(std::uint8_t id) {
  bus.start(test_bit_period);
  bus.write(id | sccb::read_bit);
  const std::uint8_t value = bus.read();
  bus.stop();
  return value;
}

void Bench::write(const Writes& writes) {
  for (const auto [address, value] : writes) {
    ASSERT_TRUE(cycle({sensor.model().id, address, value}));
  }
}

std::uint8_t Bench::read(std::uint8_t address) {
  cycle({sensor.model().id, address});
  return read_cycle(sensor.model().id);
}

void Bench::start_like_linux(Size size) {
  const std::string_view name = sensor.model().name;
  const bool quarter = size.width <= sensor.model().array.width / 2;
  write({{0x12, 0x80}});
  if (name == "ov6620") {
    write(linux_ov6620);
    write(size.width % 160 == 0
              ? Writes{{0x11, 3}, {0x17, 0x40}, {0x18, 0xe2}, {0x19, 0x10}, {0x1a, 0x89}}
              : Writes{{0x11, 3}, {0x17, 0x38}, {0x18, 0xea}, {0x19, 0x05}, {0x1a, 0x96}});
  } else if (name.starts_with("ov7620")) {
    write(linux_ov7620);
    write({{0x11, 1}, {0x17, 0x2f}, {0x18, 0xcf}, {0x19, 0x05}, {0x1a, 0xf5}});
    if (quarter) {
      write({{0x28, 0x02}, {0x24, 0x20}, {0x25, 0x30}, {0x2d, 0xd1}, {0x11, 3}});
    }
  } else {
    write(linux_ov7610);
    write({{0x11, 1}, {0x17, 0x38}, {0x18, 0xda}, {0x19, 0x05}, {0x1a, 0xf5}});
  }
  write({{0x14, static_cast<std::uint8_t>(read(0x14) | (quarter ? 0x20 : 0))}});
}

void Bench::start_small() {
  start_like_linux(sensor.model().array);
  write({{0x18, static_cast<std::uint8_t>(read(0x17) + 8)}, {0x1a, 0x0c}});
}

void Bench::paint(const Painter& painter) {
  const Size size = sensor.model().array;
  auto scene = std::make_unique<PaintedScene>();
  scene->picture.resize(size, Chroma::yuv422);
  for (int y = 0; y < size.height; ++y) {
    std::uint8_t* luma = scene->picture.y.row(y);
    std::uint8_t* u = scene->picture.u.row(y);
    std::uint8_t* v = scene->picture.v.row(y);
    for (int x = 0; x < size.width; ++x) {
      const Yuv color = painter(x, y);
      luma[x] = color.y;
      u[x / 2] = color.u;
      v[x / 2] = color.v;
    }
  }
  view.scene = std::move(scene);
}

FieldTiming Bench::next_field() {
  const FieldTiming timing = sensor.begin_field(clock.now());
  clock.advance(timing.period);
  return timing;
}

const Picture& Bench::film(int fields) {
  for (int field = 1; field < fields; ++field) {
    next_field();
    sensor.read_out(0);
  }
  const FieldTiming timing = next_field();
  const Picture& picture = sensor.read_out(0);
  EXPECT_EQ(picture.size(), timing.window);
  return picture;
}

Yuv Bench::sample_after(const Writes& writes) {
  write(writes);
  return pixel(film(), 4, 4);
}

}  // namespace ovcam::emulator::sensor

void ovcam::PrintTo(Yuv color, std::ostream* out) {
  *out << "YUV " << +color.y << ' ' << +color.u << ' ' << +color.v;
}

void ovcam::PrintTo(Size size, std::ostream* out) {
  *out << size.width << 'x' << size.height;
}
