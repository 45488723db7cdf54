// What a hunt starts from, given the user's scenario and guest.
#pragma once

#include "runner/hunt/record.hpp"
#include "runner/vm/case.hpp"
#include "runner/vm/guest/machine.hpp"

namespace ovcam::hunt {

/// Without its shape, seed and shard. Throws InputError if the scenario does not fit the guest.
[[nodiscard]] SearchSpace search_space(scenario::Scenario given, const vm::Machine& machine,
                                       const vm::Plan& plan);

/// `options` are those of `ovcam vm` that give this guest.
[[nodiscard]] Subject subject_of(const scenario::Scenario& given, vm::Machine machine,
                                 const vm::Plan& plan, std::vector<std::string> options);

}  // namespace ovcam::hunt
