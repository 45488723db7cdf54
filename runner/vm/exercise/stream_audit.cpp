#include "runner/vm/exercise/stream_audit.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "picture/stamp.hpp"

namespace ovcam::vm {

void StreamAudit::add_frame(VideoFrame frame) {
  // Frames wait to be decoded, so that a slow machine keeps pace with a short stream.
  constexpr std::size_t most_waiting = 64;
  ++frames_;
  waiting_.push_back(std::move(frame));
  examine_down_to(most_waiting);
}

void StreamAudit::add_pause() {
  examine_down_to(0);
  add_frame_flaws(troubles_);
  audit_ = {};
  malformed_ = 0;
}

void StreamAudit::add_silence(std::chrono::seconds length) {
  troubles_.push_back(fmt::format("then none for {} s", length.count()));
  record_.flaws.push_back(
      {Flaw::Type::silence, frames_ > 0 ? "frames stop coming" : "no frame comes", frames_});
}

void StreamAudit::add_failed_call(const std::string& text) {
  troubles_.push_back(text);
  record_.flaws.push_back({Flaw::Type::failed_call, text, frames_});
}

void StreamAudit::add_absence() {
  record_.summary = "no such device";
  record_.flaws.push_back({Flaw::Type::no_device, "there is no video device"});
}

void StreamAudit::finish() {
  if (!record_.summary.empty()) {
    return;
  }
  record_.frames = frames_;
  examine_down_to(0);
  const host::verify::AuditResult& seen = audit_.result();
  if (seen.first) {
    record_.first_number = std::max<std::int64_t>(*seen.first - unnumbered_, 0);
  }
  for (Flaw& flaw : record_.flaws) {
    if (flaw.type == Flaw::Type::silence && seen.last) {
      flaw.number = *seen.last + 1;
    }
  }

  const bool of_controls = record_.phase == StreamRecord::Phase::controls;
  const std::int64_t count = of_controls ? std::ssize(record_.samples) : frames_;
  std::vector<std::string> parts = {
      fmt::format("{} {}{}", count, of_controls ? "setting" : "frame", count == 1 ? "" : "s")};
  // No flaw, since the camera may have streamed before.
  if (record_.phase == StreamRecord::Phase::first && seen.first && *seen.first > unnumbered_) {
    parts.front() += fmt::format(" from number {}", *seen.first);
  }
  add_frame_flaws(parts);
  parts.insert(parts.end(), troubles_.begin(), troubles_.end());
  record_.summary = fmt::to_string(fmt::join(parts, ", "));
}

void StreamAudit::examine_down_to(std::size_t waiting) {
  for (; waiting_.size() > waiting; waiting_.pop_front()) {
    examine(std::move(waiting_.front()));
  }
}

/// A frame in a format that is not known here is only counted.
void StreamAudit::examine(VideoFrame frame) {
  const std::int64_t place = audit_.result().frames;
  const FramePicture decoded = picture_of(frame);
  const bool malformed = decoded.state == FramePicture::State::malformed;
  if (malformed && malformed_++ == 0) {
    first_malformed_ = place;
  }
  const StampReading stamp = read_stamp(decoded.picture.y);
  const std::int64_t damaged_before = audit_.result().damaged;
  audit_.add(stamp, malformed ? "malformed" : "");
  // Without a stamp in the scene, the audit takes every frame for damaged.
  const bool is_damaged =
      malformed || (audit_.result().first && audit_.result().damaged > damaged_before);
  has_unflagged_damage_ = has_unflagged_damage_ || (is_damaged && !frame.flagged);
  unstamped_unflagged_ = unstamped_unflagged_ || (!audit_.result().first && !frame.flagged);
  unnumbered_ += audit_.result().first ? 0 : 1;
  const bool is_sound = stamp.state == StampReading::State::whole || !audit_.result().first;
  if (place < StreamRecord::most_samples && is_sound && !malformed) {
    record_.samples.push_back({std::move(frame), place});
  }
}

void StreamAudit::add_frame_flaws(std::vector<std::string>& parts) {
  const host::verify::AuditResult& seen = audit_.result();
  const std::tuple<Flaw::Type, std::int64_t, std::string_view> counts[] = {
      {Flaw::Type::missing, seen.missing, "missing"},
      {Flaw::Type::repeated, seen.repeated, "repeated"},
      {Flaw::Type::reordered, seen.reordered, "reordered"},
      {Flaw::Type::damaged, seen.first ? seen.damaged : malformed_, "damaged"}};
  for (const auto& [type, count, word] : counts) {
    if (count == 0) {
      continue;
    }
    parts.push_back(fmt::format("{} {}", count, word));
    Flaw flaw{type, fmt::format("frames are {}", word), first_malformed_};
    flaw.misleads = type == Flaw::Type::damaged
                        ? has_unflagged_damage_ || (seen.first && unstamped_unflagged_)
                        : type != Flaw::Type::missing;
    if (record_.first_number) {
      const auto first = std::ranges::find(seen.findings, word, &host::verify::Finding::kind);
      const bool is_listed = first != seen.findings.end();
      flaw.place = is_listed ? first->frame : frames_;
      // A frame that comes again or late bears the number of an earlier one.
      flaw.number = std::max<std::int64_t>(*record_.first_number + flaw.place,
                                           is_listed ? first->number.value_or(0) : 0);
    }
    record_.flaws.push_back(std::move(flaw));
  }
}

}  // namespace ovcam::vm
