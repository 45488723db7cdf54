#include "runner/vm/agent/large_allocations.hpp"

#include <algorithm>

#include "runner/vm/reports/fields.hpp"

namespace ovcam::vm::agent {
namespace {

constexpr int page_bits = 12;

/// With nokaslr, memory is mapped from an address whose low 39 bits are zero.
std::uint64_t page_of(std::uint64_t address) {
  return address % (std::uint64_t{1} << 39) >> page_bits;
}

}  // namespace

void LargeAllocations::mark_freed(std::uint64_t page) {
  for (auto at = blocks_.lower_bound({page, ""}); at != blocks_.end() && at->first.first == page;
       ++at) {
    at->second.freed = true;
  }
}

void LargeAllocations::take_line(std::string_view line) {
  if (line.starts_with(" => ")) {
    if (auto frame = parse_stack_frame(line); frame && current_) {
      // The first frames are the tracer's own.
      if (!has_text(frame->symbol, "trace_event") && !has_text(frame->symbol, "trigger")) {
        blocks_[*current_].allocation.stack.push_back(std::move(*frame));
      }
    }
    return;
  }
  current_.reset();
  // "TASK-ID [PROCESSOR] FLAGS TIME: EVENT: FIELDS"
  const std::uint64_t processor = number_in(text_after(line, " ["));
  if (has_text(line, ": mm_page_free: ")) {
    mark_freed(number_in(text_after(line, " pfn=")));
  } else if (has_text(line, ": kmalloc")) {
    const std::string_view task = text_before(line, " [");
    const std::uint64_t page = page_of(number_in(text_after(line, " ptr="), 16));
    const Key key(page, text_before(text_after(line, " call_site="), " "));
    mark_freed(page);
    latest_[processor] = key;
    blocks_[key] = {{.task = static_cast<pid_t>(number_in(task.substr(task.rfind('-') + 1))),
                     .bytes = number_in(text_after(line, " bytes_req="))},
                    ++serial_,
                    page == 0};  // the allocation failed
  } else if (has_text(line, "<stack trace>")) {
    if (const auto latest = latest_.extract(processor)) {
      current_ = latest.mapped();
    }
  } else if (has_text(line, "[LOST ")) {
    *this = {};  // any of them may have been freed
  }
}

std::vector<Allocation> LargeAllocations::live() const {
  std::vector<Allocation> found;
  for (const auto& [key, block] : blocks_) {
    if (!block.freed) {
      found.push_back(block.allocation);
    }
  }
  return found;
}

std::vector<LargeAllocations::Suspect> LargeAllocations::suspects_for(std::uint64_t page) const {
  std::map<std::uint64_t, Suspect, std::greater<>> by_age;
  for (const auto& [key, block] : blocks_) {
    const std::uint64_t first = key.first;
    const std::uint64_t offset = (page - first) << page_bits;
    if (page >= first && offset <= block.allocation.bytes) {
      by_age[block.serial] = {block.allocation, offset == block.allocation.bytes};
    }
  }
  std::vector<Suspect> suspects;
  suspects.reserve(by_age.size());
  for (auto& [serial, suspect] : by_age) {
    suspects.push_back(std::move(suspect));
  }
  return suspects;
}

}  // namespace ovcam::vm::agent
