#include "scenes/memory.hpp"

#include <atomic>

#include <fmt/format.h>

#include "support/error.hpp"

namespace ovcam::scenes {
namespace {

std::atomic<std::int64_t> reserved_bytes = 0;

}  // namespace

void check_picture_bytes(std::int64_t bytes) {
  if (bytes > max_picture_bytes) {
    throw InputError(
        fmt::format("the pictures would take {} MiB, and the limit for all scenes and layers is "
                    "{} MiB; use fewer pictures, or show them smaller",
                    ((bytes - 1) >> 20) + 1, max_picture_bytes >> 20));
  }
}

Reservation::Reservation(std::int64_t bytes) : bytes_(bytes) {
  std::int64_t before = reserved_bytes;
  do {
    check_picture_bytes(before + bytes);
  } while (!reserved_bytes.compare_exchange_weak(before, before + bytes));
}

Reservation::~Reservation() {
  reserved_bytes -= bytes_;
}

}  // namespace ovcam::scenes
