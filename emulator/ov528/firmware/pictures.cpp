// The firmware's commands that choose, take and send pictures.
#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "emulator/ov528/firmware/firmware.hpp"
#include "emulator/ov528/firmware/rules.hpp"

namespace ovcam::emulator::ov528 {
namespace {

using serial::Encoding;

/// From Get Picture to Data, as the uCAM-III's datasheet has it.
constexpr std::chrono::milliseconds shutter_delay{150};

std::optional<Size> size_of(const std::vector<SizeCode>& sizes, std::uint8_t code) {
  const auto found = std::ranges::find(sizes, code, &SizeCode::code);
  return found == sizes.end() ? std::nullopt : std::optional(found->size);
}

template <class Item, class Code>
std::string codes_text(const std::vector<Item>& items, Code code_of) {
  std::vector<int> codes(items.size());
  std::ranges::transform(items, codes.begin(), code_of);
  return fmt::format("{:02x}", fmt::join(codes, ", "));
}

}  // namespace

void Firmware::serve_interrupts() {
  if (!chip_.interrupting() || chip_.read(field::button_pressed) == 0) {
    return;
  }
  const bool snapshot_in_use = transfer_ && transfer_->picture.memory == Memory::snapshot;
  if (chip_.registers().is_set(field::suspend) || snapshot_in_use) {
    return;
  }
  try {
    snapshot_ = take(true, Memory::snapshot, 0);
    events_.emit(EventKind::serial, {{"event", "snapshot"}});
  } catch (const NakError& refusal) {
    events_.emit(EventKind::serial,
                 {{"event", "failure"}, {"name", "button"}, {"reason", refusal.reason}});
  }
}

std::optional<int> Firmware::package_requested(const Command& command) const {
  if (!transfer_ || command.id != Id::ack || command.p1 != 0) {
    return std::nullopt;
  }
  // One manual ends a transfer with 0F0F, which is also a package if they are very small.
  constexpr int last = 0xf0f0;
  constexpr int misprinted_last = 0x0f0f;
  const int number = command.p4 << 8 | command.p3;
  const std::size_t offset = number * (settings_.package_size - package_overhead);
  const bool ends =
      number == last || (number == misprinted_last && offset >= transfer_->picture.length);
  return ends ? std::nullopt : std::optional(number);
}

void Firmware::initial(const Command& command) {
  const auto color = std::ranges::find(dialect_.colors, static_cast<Encoding>(command.p2));
  if (color == dialect_.colors.end()) {
    throw NakError{
        Nak::picture_format, &rule::bad_parameter,
        fmt::format("the {} has no colour type {:02x}; give one of {}", dialect_.name, command.p2,
                    codes_text(dialect_.colors, [](auto one) { return static_cast<int>(one); }))};
  }
  // Clients put anything in the size that they do not use.
  const std::optional<Size> raw_size = size_of(dialect_.raw_sizes, command.p3);
  const std::optional<Size> jpeg_size = size_of(dialect_.jpeg_sizes, command.p4);
  const bool jpeg = *color == Encoding::jpeg;
  const std::optional<Size> size = jpeg ? jpeg_size : raw_size;
  if (!size) {
    throw NakError{
        Nak::picture_size, &rule::bad_parameter,
        fmt::format("the {} has no {} size {:02x}; give one of {}", dialect_.name,
                    jpeg ? "JPEG" : "raw", jpeg ? command.p4 : command.p3,
                    codes_text(jpeg ? dialect_.jpeg_sizes : dialect_.raw_sizes, &SizeCode::code))};
  }
  imaging_.configure({*color, *size});
  settings_.color = *color;
  settings_.raw_size = raw_size.value_or(settings_.raw_size);
  settings_.jpeg_size = jpeg_size.value_or(settings_.jpeg_size);
  sender.acknowledge(command.id);
}

void Firmware::snapshot(const Command& command) {
  if (command.p1 > 1) {
    throw NakError{Nak::picture_type, &rule::bad_parameter,
                   "its type is 00 for JPEG, or 01 for raw"};
  }
  snapshot_ = take(command.p1 == 0, Memory::snapshot, command.p3 << 8 | command.p2);
  sender.acknowledge(command.id);
}

void Firmware::get_picture(const Command& command) {
  const PictureType type{command.p1};
  const bool live_jpeg =
      type == PictureType::jpeg || (type == PictureType::grove_jpeg && dialect_.has_jpeg_type_3);
  if (!live_jpeg && type != PictureType::preview && type != PictureType::snapshot) {
    throw NakError{Nak::picture_type, &rule::bad_parameter,
                   "its type is 01 for the snapshot, 02 for a raw picture, or 05 for a JPEG"};
  }
  if (type == PictureType::snapshot && !snapshot_) {
    throw NakError{Nak::not_ready, &rule::no_snapshot,
                   "no snapshot is stored; send Snapshot first, or ask for a live picture"};
  }
  JpegTransfer transfer{
      type == PictureType::snapshot ? *snapshot_ : take(live_jpeg, Memory::live, 0), announced_};
  ++announced_;
  const TakenPicture& picture = transfer.picture;
  const Duration shutter_closes =
      chip_.now() + (picture.without_shutter ? Duration::zero() : shutter_delay);
  status_.size = picture.format.size;
  status_.format = serial::traits_of(picture.format.encoding).name;
  status_.compressed = picture.format.encoding == Encoding::jpeg;

  sender.acknowledge(command.id);
  sender.announce(type, picture.length, std::max(picture.ready_at, shutter_closes));
  if (status_.compressed) {
    chip_.write(field::gpio1w, field::led_pin);
    transfer_ = transfer;
  } else {
    imaging_.select(picture.memory);
    sender.send_raw(picture.length);
    count_sent(transfer);
  }
}

void Firmware::send_package(int number) {
  const std::size_t length = transfer_->picture.length;
  const std::size_t payload = settings_.package_size - package_overhead;
  const auto count = static_cast<int>((length + payload - 1) / payload);
  if (number == count && (dialect_.ends_past_last_package || first_package_id_ == 1)) {
    end_transfer();
    return;
  }
  if (number >= count) {
    throw NakError{Nak::package_number, &rule::package_out_of_range,
                   fmt::format("the picture has packages 0 to {}, and no {}; end with f0 f0",
                               count - 1, number)};
  }
  imaging_.select(transfer_->picture.memory);
  const std::size_t offset = number * payload;
  note_request(number, std::min(payload, length - offset) + package_overhead);
  sender.send_package(number, number + first_package_id_, offset,
                      std::min(payload, length - offset));
  if (number == count - 1) {
    count_sent(*transfer_);
  }
}

void Firmware::note_request(int number, std::size_t length) {
  // A client that has met one bad package asks twice, and a careful one a few times.
  constexpr int too_often = 5;
  const bool again = std::exchange(transfer_->last_package, number) == number;
  transfer_->requests = again ? transfer_->requests + 1 : 1;
  if (transfer_->requests != too_often) {
    return;
  }
  const auto on_the_line = std::chrono::ceil<std::chrono::milliseconds>(settings_.package_size *
                                                                        chip_.serial().byte_time());
  const bool in_pieces =
      chip_.serial().wiring().paced && chip_.serial().wiring().latency_timer < on_the_line;
  events_.report(
      rule::package_repeated,
      "package {} is requested {} times in a row; unless a fault damages it, the client probably "
      "{}",
      number, too_often,
      in_pieces ? fmt::format("expects one read() to give all its {} bytes, which come in pieces. "
                              "Read until all have come, or give --latency-timer {}ms",
                              length, on_the_line.count() + 2)
                : fmt::format("expects another ID than {} (see --first-package-id), another length "
                              "than {}, or another verify code",
                              number + first_package_id_, length));
}

TakenPicture Firmware::take(bool jpeg, Memory memory, int skipped_frames) {
  if (!jpeg && settings_.color == Encoding::jpeg) {
    throw NakError{Nak::picture_type, &rule::bad_parameter,
                   "a raw picture needs a raw colour type; send Initial with one first"};
  }
  chip_.set_picture_number(announced_);
  return imaging_.take(jpeg ? PictureFormat{Encoding::jpeg, settings_.jpeg_size}
                            : PictureFormat{settings_.color, settings_.raw_size},
                       memory, skipped_frames);
}

void Firmware::count_sent(JpegTransfer& transfer) {
  if (std::exchange(transfer.sent_whole, true)) {
    return;
  }
  const auto [encoding, size] = transfer.picture.format;
  const std::size_t length = transfer.picture.length;
  ++status_.frames_sent;
  status_.compression_ratio = status_.compressed ? 2.0 * size.width * size.height / length : 1;
  events_.emit(EventKind::frame, {{"event", "sent"},
                                  {"frame", transfer.number},
                                  {"width", size.width},
                                  {"height", size.height},
                                  {"format", status_.format},
                                  {"compressed", status_.compressed},
                                  {"snapshot", transfer.picture.memory == Memory::snapshot},
                                  {"bytes", length}});
  const ByteView memory = chip_.selected_memory();
  pictures.pass({encoding, size.width, size.height, memory.first(std::min(length, memory.size()))});
}

void Firmware::end_transfer() {
  if (!transfer_) {
    return;
  }
  if (!transfer_->sent_whole) {
    events_.emit(
        EventKind::frame,
        {{"event", "lost"}, {"frame", transfer_->number}, {"reason", "the transfer ended early"}});
  }
  transfer_.reset();
  chip_.write(field::gpio1w, 0);
}

}  // namespace ovcam::emulator::ov528
