// A scene, a light or a fault can hide a driver's bug. So the driver also gets the same kind of
// camera with the test card in neutral light and no fault, and what it does there counts too.
#pragma once

#include <map>
#include <string>

#include "runner/vm/case.hpp"
#include "runner/vm/case_judge.hpp"

namespace ovcam::vm {

/// One for each kind of camera that `scenario` has, under a text that tells the kinds apart.
[[nodiscard]] std::map<std::string, scenario::Scenario> test_card_scenarios(
    const scenario::Scenario& scenario);

/// True if the case is such a run itself, and so needs no other.
[[nodiscard]] bool is_test_card_run(const scenario::Scenario& scenario, const Plan& plan);

/// Adds what the test-card run showed to the `judgement` of `scenario`.
void add_test_card_findings(const Judgement& test_card, const scenario::Scenario& scenario,
                            Judgement& judgement);

}  // namespace ovcam::vm
