"""Hunts from nothing, each within its time on two cores. `scripts/soak-kernel hunt` runs them."""

import pytest

from hunted_bugs import BUGS, check_reproducer, driver_options, hunt_for


def test_both_known_bugs_of_the_stock_driver_are_found(tmp_path):
    for finding in hunt_for(tmp_path, [r"\[hang\] .* in reg_r",
                                       r"\[crash\] .* in gspca_init_transfer"], 10):
        print(finding["signature"], "after", finding["found_after_seconds"], "s")
        check_reproducer(tmp_path, finding, 3)


@pytest.mark.parametrize("name", BUGS)
def test_a_planted_bug_is_found(tmp_path, name):
    bug = BUGS[name]
    finding, = hunt_for(tmp_path, [bug.pattern], bug.minutes, *driver_options(name))
    print(finding["signature"], "after", finding["found_after_seconds"], "s")
    check_reproducer(tmp_path, finding, bug.entries)
