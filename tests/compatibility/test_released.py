"""Holds this build to version 0.1.0, whose bytes and names released.json records.

A pin changes only when the released result was wrong. To pin new cases, run
`OVCAM=RELEASED_PROGRAM PYTHONPATH=tests/e2e python3 tests/compatibility/observe.py`.
"""

import json
import pathlib

import pytest

import cases
import observe

RELEASED = json.loads(pathlib.Path(__file__).with_name("released.json").read_text())


@pytest.mark.parametrize("group, name", [(group, name) for group, (table, _) in
                                         observe.GROUPS.items() for name in table])
def test_a_scenario_keeps_its_bytes(group, name):
    table, run = observe.GROUPS[group]
    assert run(table[name]) == RELEASED[group][name]


def test_every_released_fault_has_a_case():
    pinned = {entry.get("fault") for scenario in (*cases.USB.values(), *cases.SERIAL.values())
              for entry in scenario["timeline"]}
    assert {name for name in RELEASED["names"]["list faults"] if " " not in name} <= pinned


def test_options_names_and_routes_only_gain():
    today = observe.names()
    lost = {place: set(names) - today.get(place, set())
            for place, names in RELEASED["names"].items()}
    assert {place: names for place, names in lost.items() if names} == {}
