#include "runner/verdict/grade.hpp"

#include <algorithm>
#include <array>

namespace ovcam::runner {
namespace {

/// In the order of Grade.
constexpr auto grade_names =
    std::to_array<std::string_view>({"completed", "never-struck", "clean", "recovered",
                                     "damaged-frames", "no-recovery", "refused", "unfinished"});
static_assert(grade_names.size() == static_cast<std::size_t>(Grade::unfinished) + 1);

}  // namespace

std::string_view name_of(Grade grade) {
  return grade_names.at(static_cast<std::size_t>(grade));
}

std::optional<Grade> find_grade(std::string_view name) {
  const auto* found = std::ranges::find(grade_names, name);
  return found == grade_names.end() ? std::optional<Grade>()
                                    : static_cast<Grade>(found - grade_names.begin());
}

bool is_worse(Grade grade, Grade than) {
  return grade > std::max(than, Grade::clean);
}

}  // namespace ovcam::runner
