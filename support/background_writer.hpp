// Writes to a file descriptor from a thread of its own, through a bounded backlog.
#pragma once

#include <chrono>
#include <cstddef>
#include <memory>
#include <string_view>

namespace ovcam {

class BackgroundWriter {
 public:
  /// How long flush() waits for a destination that takes nothing.
  static constexpr std::chrono::seconds patience{2};

  /// Writes to a duplicate of `descriptor`.
  BackgroundWriter(int descriptor, std::size_t backlog_limit);
  ~BackgroundWriter();
  BackgroundWriter(const BackgroundWriter&) = delete;
  BackgroundWriter& operator=(const BackgroundWriter&) = delete;

  /// Queues all of `bytes`, or none if the backlog is full or a write has failed. Never blocks.
  [[nodiscard]] bool append(std::string_view bytes);

  /// Waits for the backlog to be written. False if that failed or the destination is stuck.
  bool flush();

  /// The errno of the write that failed, or 0.
  [[nodiscard]] int error() const;

 private:
  struct Shared;
  std::shared_ptr<Shared> shared_;
};

}  // namespace ovcam
