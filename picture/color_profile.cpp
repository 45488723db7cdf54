#include "picture/color_profile.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>

#include <fmt/format.h>

#include "picture/format.hpp"

namespace ovcam {
namespace {

/// sRGB's curve is near a power of 2.2, and its formula has the exponent 2.4.
bool is_srgb_gamma(double gamma) {
  return gamma > 2.1 && gamma < 2.45;
}

/// Reads as zeros past its end.
class IccProfile {
 public:
  explicit IccProfile(ByteView bytes) : bytes_(bytes) {}

  [[nodiscard]] bool is_like_srgb() const {
    constexpr std::size_t color_space = 16;
    if (says(color_space, "GRAY")) {
      return has_srgb_curve("kTRC");
    }
    return says(color_space, "RGB ") && has_srgb_curve("gTRC") &&
           has_primary("rXYZ", {0.436, 0.222, 0.014}) && has_primary("gXYZ", {0.385, 0.717, 0.097});
  }

 private:
  [[nodiscard]] std::uint32_t word(std::size_t offset) const {
    std::uint32_t value = 0;
    for (std::size_t i = 0; i < 4 && offset + 4 <= bytes_.size(); ++i) {
      value = value << 8 | bytes_[offset + i];
    }
    return value;
  }

  [[nodiscard]] double fraction(std::size_t offset) const {
    return static_cast<std::int32_t>(word(offset)) / 65536.0;
  }

  [[nodiscard]] bool says(std::size_t offset, std::string_view name) const {
    return offset + 4 <= bytes_.size() && std::ranges::equal(bytes_.subspan(offset, 4), name);
  }

  /// Where the tag's data is.
  [[nodiscard]] std::size_t find(std::string_view tag) const {
    constexpr std::size_t table = 128;
    constexpr std::size_t entry_length = 12;
    const std::size_t end = std::min(table + entry_length * word(table), bytes_.size());
    for (std::size_t entry = table + 4; entry < end; entry += entry_length) {
      if (says(entry, tag)) {
        return word(entry + 4);
      }
    }
    return bytes_.size();
  }

  [[nodiscard]] bool has_primary(std::string_view tag, std::array<double, 3> xyz) const {
    std::size_t offset = find(tag) + 4;
    return std::ranges::all_of(
        xyz, [&](double wanted) { return std::abs(fraction(offset += 4) - wanted) < 0.01; });
  }

  [[nodiscard]] bool has_srgb_curve(std::string_view tag) const {
    const std::size_t curve = find(tag);
    if (says(curve, "para")) {
      return is_srgb_gamma(fraction(curve + 12));
    }
    const std::size_t points = word(curve + 8);
    if (points <= 1) {
      return is_srgb_gamma((word(curve + 10) & 0xffff) / 256.0);
    }
    const std::size_t middle = points / 2;
    const double light = (word(curve + 10 + 2 * middle) & 0xffff) / 65535.0;
    return is_srgb_gamma(std::log(light) / std::log(1.0 * middle / (points - 1)));
  }

  ByteView bytes_;
};

}  // namespace

std::string profile_warning(ByteView profile, const std::filesystem::path& path) {
  if (profile.empty() || IccProfile(profile).is_like_srgb()) {
    return "";
  }
  return "its colour profile is not sRGB and is not applied, so a viewer shows other colours; " +
         conversion_advice(path, "convert {} -profile /usr/share/color/icc/sRGB.icc picture.png");
}

std::string gamma_warning(double gamma, const std::filesystem::path& path) {
  if (is_srgb_gamma(gamma)) {
    return "";
  }
  return fmt::format(
      "its gamma of {:.1f} is not applied, so a viewer shows other shades; {}", gamma,
      conversion_advice(path, fmt::format("convert {{}} -set colorspace sRGB -gamma {:.3f} -strip "
                                          "picture.png",
                                          2.2 / gamma)));
}

}  // namespace ovcam
