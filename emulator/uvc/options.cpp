#include "emulator/uvc/options.hpp"

#include <algorithm>
#include <functional>

#include <fmt/format.h>

#include "support/error.hpp"

namespace ovcam::emulator::uvc {
namespace {

template <class Item, class All>
std::vector<Item> listed_or(const std::vector<Item>& listed, const All& all) {
  return listed.empty() ? std::vector<Item>(all.begin(), all.end()) : listed;
}

std::string mode_text(const Mode& mode) {
  return fmt::format("{} {} at {}", traits_of(mode.format).name, size_text(mode.size), mode.rate);
}

[[noreturn]] void refuse(const Mode& mode, const Slots& slots) {
  Mode slower = mode;
  slower.rate = *std::ranges::find_if(all_rates, [&](int rate) {
    return rate == all_rates.back() || slots.payload_size({mode.format, mode.size, rate});
  });
  Mode smaller{mode.format, {}, mode.rate};
  for (const Size size : all_sizes) {
    if (Webcam::buffer_size(size) > Webcam::buffer_size(smaller.size) &&
        slots.payload_size({mode.format, size, mode.rate})) {
      smaller.size = size;
    }
  }
  const auto megabytes = [](double bytes) { return bytes / 1e6; };
  throw InputError(fmt::format(
      "{} frames a second needs {:.1f} MB/s, and the bus carries {:.1f}; the nearest that fit are "
      "{}, {}, and {}",
      mode_text(mode), megabytes(1.0 * Webcam::buffer_size(mode.size) * mode.rate),
      megabytes(slots.capacity(slots.payload_sizes.back(), 1)), mode_text(slower),
      mode_text(smaller), mode_text({Format::mjpeg, mode.size, mode.rate})));
}

/// Refuses the least demanding mode with an item that is in none that fits.
template <class Item>
void require_each(const std::vector<Item>& listed, Item Mode::* part,
                  const std::vector<Mode>& modes, const Slots& slots) {
  for (const Item& item : listed) {
    if (std::ranges::none_of(modes, [&](const Mode& mode) {
          return mode.*part == item && slots.payload_size(mode);
        })) {
      refuse(std::ranges::min(modes, {},
                              [&](const Mode& mode) {
                                return std::pair(
                                    mode.*part != item,
                                    std::int64_t{mode.rate} * Webcam::buffer_size(mode.size));
                              }),
             slots);
    }
  }
}

}  // namespace

Slots::Slots(bool bulk)
    : period(usb::frame_period(usb::Speed::high)),
      payload_sizes(Webcam::isochronous_sizes.begin(), Webcam::isochronous_sizes.end()) {
  if (bulk) {
    // Eight packets in each microframe, of the thirteen that an idle bus has room for.
    period = std::chrono::milliseconds(1);
    payload_sizes = {std::size_t{64} * Webcam::bulk_packet_size};
  }
}

std::size_t Slots::capacity(std::size_t payload_size, int rate) const {
  return std::chrono::seconds(1) / period / rate * (payload_size - PayloadHeader::full_length);
}

std::optional<std::size_t> Slots::payload_size(const Mode& mode) const {
  // MJPEG asks for 4 bits a pixel, and makes do with what there is.
  const bool compressed = mode.format == Format::mjpeg;
  const std::size_t length = Webcam::buffer_size(mode.size) / (compressed ? 4 : 1);
  for (const std::size_t size : payload_sizes) {
    if (capacity(size, mode.rate) >= length) {
      return size;
    }
  }
  return compressed ? std::optional(payload_sizes.back()) : std::nullopt;
}

std::vector<Webcam::Format> offered_formats(const Options& options) {
  const Slots slots(options.bulk);
  std::vector<int> rates = listed_or(options.rates, all_rates);
  std::ranges::sort(rates, std::greater());
  std::vector<Mode> modes;
  std::vector<Webcam::Format> offered;
  for (const Format format : listed_or(options.formats, std::array{Format::yuyv, Format::mjpeg})) {
    Webcam::Format described{format};
    for (const Size size : listed_or(options.sizes, all_sizes)) {
      Webcam::FrameSize frame{size};
      for (const int rate : rates) {
        if (slots.payload_size(modes.emplace_back(Mode{format, size, rate}))) {
          frame.rates.push_back(rate);
        }
      }
      if (!frame.rates.empty()) {
        described.frames.push_back(frame);
      }
    }
    if (!described.frames.empty()) {
      offered.push_back(described);
    }
  }
  require_each(options.formats, &Mode::format, modes, slots);
  require_each(options.sizes, &Mode::size, modes, slots);
  require_each(options.rates, &Mode::rate, modes, slots);
  return offered;
}

std::string size_text(Size size) {
  return fmt::format("{}x{}", size.width, size.height);
}

}  // namespace ovcam::emulator::uvc
