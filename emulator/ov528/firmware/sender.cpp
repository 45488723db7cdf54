#include "emulator/ov528/firmware/sender.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace ovcam::emulator::ov528 {
namespace {

constexpr std::uint8_t byte_of(std::size_t number, int index) {
  return static_cast<std::uint8_t>(number >> (8 * index));
}

}  // namespace

void Sender::acknowledge(Id id) {
  put_message(Id::ack, static_cast<std::uint8_t>(id), counter_++);
  finish({.name = name_of(Id::ack)});
}

void Sender::refuse(Nak code) {
  put_message(Id::nak, 0, counter_++, static_cast<std::uint8_t>(code));
  finish({.name = name_of(Id::nak)});
}

void Sender::answer_sync() {
  put_message(Id::ack, static_cast<std::uint8_t>(Id::sync), counter_++);
  put_message(Id::sync, 0, 0);
  finish({.name = "ACK and SYNC"});
}

void Sender::announce(PictureType type, std::size_t length, Duration time) {
  const Duration pause = std::max(time - chip_.now(), Duration::zero());
  chip_.run_until(time);
  put_message(Id::data, static_cast<std::uint8_t>(type), byte_of(length, 0), byte_of(length, 1),
              byte_of(length, 2));
  finish({.kind = SerialReply::Kind::announcement, .name = name_of(Id::data), .pause = pause});
}

void Sender::send_package(int number, int id, std::size_t offset, std::size_t length) {
  const unsigned sum_before = chip_.read(field::stcs);
  put(std::array{byte_of(id, 0), byte_of(id, 1), byte_of(length, 0), byte_of(length, 1)});
  chip_.write(field::buffer_address, offset);
  if (peek(chip_.registers(), field::send_limit) != length) {
    chip_.write(field::send_limit, length);
  }
  chip_.write(field::output, field::output_jpeg);
  put(std::array{byte_of(chip_.read(field::stcs) - sum_before, 0), std::uint8_t{0}});
  finish({.kind = SerialReply::Kind::package, .name = "package", .package = number});
}

void Sender::send_raw(std::size_t length) {
  constexpr std::size_t most_words = 0xffff;
  chip_.write(field::buffer_address, 0);
  for (std::size_t words = length / 2; words > 0; words -= std::min(words, most_words)) {
    chip_.write(field::transfer_size, std::min(words, most_words));
    chip_.write(field::output, field::output_preview);
  }
  finish({.kind = SerialReply::Kind::raw, .name = "raw picture"});
}

void Sender::put(ByteView bytes) {
  if (chip_.registers().get(field::output) != field::output_commands) {
    chip_.write(field::output, field::output_commands);
  }
  for (std::size_t at = 0; at < bytes.size(); at += 2) {
    chip_.write(field::serial_data, bytes[at] << 8 | bytes[at + 1]);
  }
}

void Sender::put_message(Id id, std::uint8_t p1, std::uint8_t p2, std::uint8_t p3,
                         std::uint8_t p4) {
  put(Message{message_start, byte_of(static_cast<std::size_t>(id) | address_, 0), p1, p2, p3, p4});
}

void Sender::finish(SerialReply reply) {
  reply.bytes = chip_.serial().take_output();
  reply.byte_time = chip_.serial().byte_time();
  const Duration end = chip_.now() + std::ssize(reply.bytes) * reply.byte_time;
  replies.pass(std::move(reply));
  chip_.run_until(end);
}

}  // namespace ovcam::emulator::ov528
