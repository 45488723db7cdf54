// The test card. It is laid out on a grid of 40 by 30 cells, which at VGA are OmniCE's 16x16 areas:
// nearly all blocks are then flat, and the card compresses well enough for 15 frames a second.
#include <array>

#include <fmt/format.h>

#include "scenes/font.hpp"
#include "scenes/patterns.hpp"

namespace ovcam::scenes {
namespace {

constexpr Rgb card_ink = {18, 22, 32};
constexpr Rgb card_paper = {238, 238, 232};
constexpr Rgb card_amber = {255, 176, 32};
constexpr std::array card_slates = {Rgb{52, 62, 80}, Rgb{62, 73, 93}};
constexpr double disc_radius = 12;

/// Measures in cells from the middle of the picture.
class Card {
 public:
  explicit Card(Canvas& canvas)
      : canvas_(canvas),
        cell_(std::max(std::min(canvas.size().width / 40, canvas.size().height / 30), 1)),
        disc_(box(-disc_radius, -disc_radius, disc_radius, disc_radius)) {}

  void draw() {
    draw_surround();
    constexpr double rim = disc_radius + 0.1875;
    canvas_.ellipse(box(-rim, -rim, rim, rim), card_paper);
    draw_bars();
    fill_disc(-disc_radius, -4, disc_radius, 2, card_ink);
    write("ovcam", -7.5, -3.5, 0.5, card_paper);
    draw_gratings();
    for (int step = 0; step < 8; ++step) {
      const auto level = static_cast<std::uint8_t>(16 + 32 * step);
      fill_disc(3 * step - 12, 4, 3 * step - 9, 7, {level, level, level});
    }
    fill_disc(-disc_radius, 7, disc_radius, disc_radius, card_ink);
  }

  void animate(Time time) {
    const auto hundredths = time / std::chrono::milliseconds(10);
    std::array<char, 8> clock{};
    fmt::format_to_n(clock.data(), clock.size(), "{:02}:{:02}.{:02}", hundredths / 6000 % 100,
                     hundredths / 100 % 60, hundredths % 100);
    write({clock.data(), clock.size()}, -6, 8, 0.25, card_amber);

    constexpr double seconds_per_turn = 4;
    constexpr double orbit = disc_radius + 1.125;
    const double x = orbit * sine(seconds(time) / seconds_per_turn);
    const double y = -orbit * cosine(seconds(time) / seconds_per_turn);
    canvas_.ellipse(box(x - 0.7, y - 0.7, x + 0.7, y + 0.7), card_amber);
  }

 private:
  [[nodiscard]] Box box(double left, double top, double right, double bottom) const {
    const double x = canvas_.size().width / 2.0;
    const double y = canvas_.size().height / 2.0;
    return {x + left * cell_, y + top * cell_, x + right * cell_, y + bottom * cell_};
  }

  void fill_disc(double left, double top, double right, double bottom, Rgb color) {
    const Box area = box(left, top, right, bottom);
    const auto span_at = [&](double y) {
      return disc_.ellipse_span(y).within({area.left, area.right});
    };
    canvas_.shape(area.top, area.bottom, span_at, color);
  }

  void write(std::string_view text, double left, double top, double dot, Rgb color) {
    canvas_.text(text,
                 box(left, top, left + font::width(text) * dot, top + font::capital_height * dot),
                 color);
  }

  void draw_surround() {
    const int reach = std::max(canvas_.size().width, canvas_.size().height) / cell_ / 4 + 1;
    for (int row = -reach; row < reach; ++row) {
      for (int column = -reach; column < reach; ++column) {
        canvas_.rectangle(box(2 * column, 2 * row, 2 * column + 2, 2 * row + 2),
                          card_slates[(row + column) & 1]);
      }
    }
    // Ticks along the top and bottom edges show cropping.
    const double edge = canvas_.size().height / 2.0 / cell_;
    for (int column = -reach; column < reach; ++column) {
      const Rgb color = (column & 1) != 0 ? card_paper : card_ink;
      canvas_.rectangle(box(2 * column, -edge, 2 * column + 2, 1 - edge), color);
      canvas_.rectangle(box(2 * column, edge - 1, 2 * column + 2, edge), color);
    }
    // The corners all differ, which shows a mirror or a flip.
    constexpr auto corners =
        std::to_array<Rgb>({{224, 72, 64}, {72, 184, 96}, {64, 120, 232}, card_amber});
    for (int i = 0; i < 4; ++i) {
      const int left = i % 2 == 0 ? -18 : 14;
      const int top = i < 2 ? -12 : 8;
      canvas_.rectangle(box(left, top, left + 4, top + 4), corners[i]);
      canvas_.rectangle(box(left + 1, top + 1, left + 3, top + 3), card_ink);
    }
  }

  void draw_bars() {
    constexpr std::uint8_t on = 216;
    constexpr std::uint8_t off = 32;
    constexpr auto bars = std::to_array<Rgb>({{on, on, off},
                                              {off, on, on},
                                              {off, on, off},
                                              {on, off, on},
                                              {on, off, off},
                                              {off, off, on}});
    constexpr std::array edges = {-12, -6, -3, 0, 3, 6, 12};
    for (std::size_t i = 0; i < bars.size(); ++i) {
      fill_disc(edges[i], -9, edges[i + 1], -4, bars[i]);
    }
  }

  /// Stripes that grow finer to the right. Each group is as dark as it is light.
  void draw_gratings() {
    double left = -disc_radius;
    for (const double stripe : {1.0, 0.5, 0.375, 0.25}) {
      for (int i = 0; i * 2 * stripe < 6; ++i) {
        fill_disc(left + (2 * i + 1) * stripe, 2, left + (2 * i + 2) * stripe, 4, card_ink);
      }
      left += 6;
    }
  }

  Canvas& canvas_;
  int cell_;
  Box disc_;
};

}  // namespace

void draw_test_card(Canvas& canvas) {
  Card(canvas).draw();
}

void animate_test_card(Canvas& canvas, Time time) {
  Card(canvas).animate(time);
}

}  // namespace ovcam::scenes
