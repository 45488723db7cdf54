#include "control/live_entries.hpp"

#include <algorithm>
#include <span>

#include <fmt/format.h>

#include "control/limits.hpp"
#include "control/message.hpp"
#include "scenario/reader/keys.hpp"
#include "scenario/reader/reader.hpp"

namespace ovcam::control {
namespace {

/// A relative path may start from any of the folders. The first one's error is the one to show.
scenario::LiveEntry read_within(const std::string& text, const scenario::Scenario& scenario,
                                const std::vector<std::filesystem::path>& folders) {
  try {
    return read_entry(text, scenario, {folders.empty() ? "" : folders.front(), folders});
  } catch (const scenario::ScenarioError&) {
    for (std::size_t index = 1; index < folders.size(); ++index) {
      try {
        return read_entry(text, scenario, {folders[index], folders});
      } catch (const scenario::ScenarioError&) {
        // On to the next folder.
      }
    }
    throw;
  }
}

bool ends(const scenario::Clear& clear, const faults::FaultType* type) {
  return clear.type == nullptr || clear.type == type;
}

bool may_end_one(const scenario::Clear& clear, const scenario::Trigger& at,
                 const std::vector<scenario::Entry>& timeline) {
  const auto* cleared = std::get_if<scenario::AtTime>(&at);
  return std::ranges::any_of(timeline, [&](const scenario::Entry& entry) {
    const auto* fault = std::get_if<faults::FaultSpec>(&entry.action);
    const auto* started = std::get_if<scenario::AtTime>(&entry.at);
    return fault != nullptr && ends(clear, fault->type) &&
           (cleared == nullptr || started == nullptr || started->time <= cleared->time);
  });
}

}  // namespace

LiveEntries::LiveEntries(camera::Camera& camera, std::vector<std::filesystem::path> folders)
    : camera_(camera), folders_(std::move(folders)) {
  // A scenario from a pipe has no folder.
  const std::filesystem::path& file = camera.scenario().file;
  std::error_code ignored;
  const bool is_descriptor = file == "/dev/stdin" || file.parent_path() == "/dev/fd";
  if (!is_descriptor && std::filesystem::is_regular_file(file, ignored)) {
    folders_.insert(folders_.begin(), std::filesystem::absolute(file).parent_path());
  }
}

void LiveEntries::post(const std::string& text) {
  scenario::LiveEntry entry = read_within(text, camera_.scenario(), folders_);
  const std::scoped_lock lock(mutex_);

  // A scenario may not have a `clear` with nothing to end, so the replay must not get one.
  if (const auto* clear = std::get_if<scenario::Clear>(&entry.action)) {
    const auto is_ended = [&](const auto& fault) { return ends(*clear, fault.type); };
    if (!entry.at && std::ranges::none_of(camera_.status().active_faults, is_ended)) {
      return;
    }
    if (entry.at && !may_end_one(*clear, *entry.at, camera_.replay().timeline)) {
      throw Refusal(Status::conflict,
                    "no entry starts such a fault before this clear; post the fault first");
    }
  }

  // Measured as it is kept, since aliases let a short text stand for a long one.
  const std::size_t size = scenario::write_entry({scenario::AtAttach{}, entry.action}).size();
  if (count_ == limits::live_entries || bytes_ + size > limits::live_entry_bytes) {
    throw Refusal(Status::conflict,
                  fmt::format("the camera has taken {} live entries of {} bytes in all, and can "
                              "keep no more; start ovcam again",
                              count_, bytes_));
  }
  camera_.apply(entry.at, std::move(entry.action));
  ++count_;
  bytes_ += size;
}

scenario::Scenario LiveEntries::replay() const {
  scenario::Scenario result = camera_.replay();
  // A live entry that still waits for a write would take an earlier one in the replay. It is put
  // out of reach rather than left out, since an entry's index seeds its chances.
  for (auto& entry : std::span(result.timeline).subspan(camera_.scenario().timeline.size())) {
    if (std::holds_alternative<scenario::AtWrite>(entry.at)) {
      entry.at = scenario::AtRequests{scenario::reader::max_count};
    }
  }
  return result;
}

}  // namespace ovcam::control
