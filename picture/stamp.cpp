#include "picture/stamp.hpp"

#include <array>
#include <optional>

namespace ovcam {
namespace {

constexpr int stamp_columns = 5;
constexpr int rows_per_copy = 10;
constexpr int bits_per_row = 4;
constexpr std::uint8_t stamp_dark = 32;
constexpr std::uint8_t stamp_light = 224;

// A copy is its number under a tag, times an odd constant. That spreads each change of the number
// over all rows, and after dividing again a misread copy has the wrong tag.
constexpr std::uint64_t word_mask = (std::uint64_t{1} << rows_per_copy * bits_per_row) - 1;
constexpr std::uint64_t multiplier = 0x9e3779b97f;
constexpr std::uint64_t first_tag = 0x0511;

/// Newton's iteration doubles the number of right bits each time.
constexpr std::uint64_t inverse_of(std::uint64_t odd) {
  std::uint64_t inverse = odd;
  for (int i = 0; i < 4; ++i) {
    inverse *= 2 - odd * inverse;
  }
  return inverse;
}
static_assert((inverse_of(multiplier) * multiplier & word_mask) == 1);

/// The cells of a row, with the leftmost in the highest bit. 1 is light.
unsigned stamp_row(std::uint32_t number, int row) {
  const std::uint64_t tag = first_tag + row / rows_per_copy;
  const std::uint64_t word = (tag * stamp_period + number % stamp_period) * multiplier;
  const int shift = (rows_per_copy - 1 - row % rows_per_copy) * bits_per_row;
  return static_cast<unsigned>(word >> shift & 0xf) << 1 | ((number + row) & 1);
}

/// It goes in steps, so that a few spare columns or lines in the sensor's window change nothing.
int cell_length(int picture_length, int least_cells) {
  int length = 16;
  while (length > 4 && length * least_cells > picture_length) {
    length /= 2;
  }
  return length;
}

/// Reads a picture on the guess that its cells have a certain size.
class StampGrid {
 public:
  StampGrid(const Plane& luma, double cell_width, double cell_height)
      : luma_(luma), cell_width_(cell_width), cell_height_(cell_height) {}

  [[nodiscard]] StampReading read() const {
    using State = StampReading::State;
    StampReading reading;
    if (std::min(cell_width_, cell_height_) < 2 || stamp_columns * cell_width_ > luma_.width()) {
      return reading;
    }
    const int rows = static_cast<int>((luma_.height() + 0.01) / cell_height_);
    for (int copy = 0; copy < rows / rows_per_copy; ++copy) {
      if (const auto number = read_copy(copy)) {
        reading.number = reading.state == State::absent ? *number : reading.number;
        reading.last_number = *number;
        reading.state = State::whole;
      }
    }
    for (int row = 0; row < rows && reading.state == State::whole; ++row) {
      if (read_row(row) != stamp_row(reading.number, row)) {
        reading.state = reading.number == reading.last_number ? State::damaged : State::torn;
        reading.first_bad_line = static_cast<int>(row * cell_height_);
      }
    }
    return reading;
  }

 private:
  /// The mean of a quarter of a cell, counted in half cells.
  [[nodiscard]] int quarter_level(int half_column, int half_row) const {
    const auto edge = [](int halves, double cell) {
      return static_cast<int>(halves * cell + 1) / 2;
    };
    const int left = edge(half_column, cell_width_);
    const int right = edge(half_column + 1, cell_width_);
    const int top = edge(half_row, cell_height_);
    const int bottom = edge(half_row + 1, cell_height_);
    int sum = 0;
    for (int y = top; y < bottom; ++y) {
      for (int x = left; x < right; ++x) {
        sum += luma_.row(y)[x];
      }
    }
    return sum / ((right - left) * (bottom - top));
  }

  /// Each quarter must be clear, since a lost packet moves the picture by blocks of half a cell.
  [[nodiscard]] std::optional<unsigned> read_row(int row) const {
    constexpr int middle = (stamp_dark + stamp_light) / 2;
    constexpr int margin = 32;
    unsigned cells = 0;
    for (int column = 0; column < stamp_columns; ++column) {
      const auto [darkest, lightest] = std::minmax(
          {quarter_level(2 * column, 2 * row), quarter_level(2 * column + 1, 2 * row),
           quarter_level(2 * column, 2 * row + 1), quarter_level(2 * column + 1, 2 * row + 1)});
      if (darkest < middle + margin && lightest > middle - margin) {
        return std::nullopt;
      }
      cells = cells << 1 | (darkest > middle ? 1 : 0);
    }
    return cells;
  }

  [[nodiscard]] std::optional<std::uint32_t> read_copy(int copy) const {
    std::array<unsigned, rows_per_copy> rows{};
    std::uint64_t word = 0;
    for (int i = 0; i < rows_per_copy; ++i) {
      const auto cells = read_row(copy * rows_per_copy + i);
      if (!cells) {
        return std::nullopt;
      }
      rows[i] = *cells;
      word = word << bits_per_row | *cells >> 1;
    }
    const auto number = static_cast<std::uint32_t>(word * inverse_of(multiplier) % stamp_period);
    for (int i = 0; i < rows_per_copy; ++i) {
      if (rows[i] != stamp_row(number, copy * rows_per_copy + i)) {
        return std::nullopt;
      }
    }
    return number;
  }

  const Plane& luma_;
  double cell_width_;
  double cell_height_;
};

}  // namespace

void draw_stamp(Picture& picture, std::uint32_t number) {
  const Size size = picture.size();
  const int cell_width = cell_length(size.width, 32);
  const int cell_height = cell_length(size.height, 24);
  const int width = std::min(stamp_columns * cell_width, size.width);
  std::array<std::uint8_t, std::size_t{stamp_columns} * 16> line{};
  for (int y = 0; y < size.height; ++y) {
    if (y % cell_height == 0) {
      const unsigned cells = stamp_row(number, y / cell_height);
      for (int column = 0; column < stamp_columns; ++column) {
        const bool is_light = (cells >> (stamp_columns - 1 - column) & 1) != 0;
        std::fill_n(&line[column * cell_width], cell_width, is_light ? stamp_light : stamp_dark);
      }
    }
    std::copy_n(line.begin(), width, picture.y.row(y));
  }
  const int chroma_width = picture.u.width() < size.width ? (width + 1) / 2 : width;
  for (int y = 0; y < picture.u.height(); ++y) {
    std::fill_n(picture.u.row(y), chroma_width, neutral_chroma);
    std::fill_n(picture.v.row(y), chroma_width, neutral_chroma);
  }
}

StampReading read_stamp(const Plane& luma) {
  StampReading best;
  const auto is_whole_at = [&](double cell_width, double cell_height) {
    const StampReading reading = StampGrid(luma, cell_width, cell_height).read();
    if (best.state == StampReading::State::absent || reading.state == StampReading::State::whole) {
      best = reading;
    }
    return best.state == StampReading::State::whole;
  };
  // The bridge divides each direction by a power of two.
  for (const int cell_width : {16, 8, 4, 2}) {
    for (const int cell_height : {16, 8, 4, 2}) {
      if (is_whole_at(cell_width, cell_height)) {
        return best;
      }
    }
  }
  // An application may have scaled a VGA or a CIF picture to any size.
  for (const Size cells : {Size{40, 30}, Size{44, 36}}) {
    if (is_whole_at(1.0 * luma.width() / cells.width, 1.0 * luma.height() / cells.height)) {
      break;
    }
  }
  return best;
}

}  // namespace ovcam
