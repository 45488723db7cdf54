"""The JSON Schema agrees with the reader, as judged by the jsonschema package."""

import json

import jsonschema
import pytest
import yaml

from program import ROOT, ovcam

SCHEMA_FILE = ROOT / "schema/scenario.schema.json"
SCHEMA = json.loads(SCHEMA_FILE.read_text())
VALIDATOR = jsonschema.Draft7Validator(SCHEMA)
FROZEN = sorted(ROOT.glob("tests/e2e/scenarios/*.yaml"))


def as_json(path):
    return json.loads(json.dumps(yaml.safe_load(path.read_text())))


def accepted(scenarios, folder):
    """For each scenario, whether the reader takes it."""
    names = [f"{index}.json" for index in range(len(scenarios))]
    for name, scenario in zip(names, scenarios):
        (folder / name).write_text(json.dumps(scenario))
    good = ovcam("check", *names, "missing.json", status=2, cwd=folder).stdout.splitlines()
    return [f"{name}: ok" in good for name in names]


def test_the_committed_schema_is_the_programs():
    assert ovcam("check", "--schema").stdout == SCHEMA_FILE.read_text(), (
        "run `ovcam check --schema > schema/scenario.schema.json`")
    jsonschema.Draft7Validator.check_schema(SCHEMA)


@pytest.mark.parametrize("path", FROZEN + sorted(ROOT.glob("examples/**/*.yaml")),
                         ids=lambda path: path.name)
def test_it_accepts_a_scenario_and_its_print(path):
    VALIDATOR.validate(as_json(path))
    VALIDATOR.validate(json.loads(ovcam("check", "--print", path).stdout))


def keys_in(data, only_under=None, parent=None):
    if isinstance(data, dict):
        if only_under in (None, parent):
            yield from data
        for key, value in data.items():
            yield from keys_in(value, only_under, key)
    elif isinstance(data, list):
        for item in data:
            yield from keys_in(item, only_under)


def test_the_frozen_scenarios_use_every_key_but_those_of_later_faults_and_bridges():
    entry = {**SCHEMA["definitions"]["entry"], "allOf": []}
    fixed = {**SCHEMA, "definitions": {**SCHEMA["definitions"], "entry": entry}}
    unused = set(keys_in(fixed, "properties")) - set(keys_in([as_json(path) for path in FROZEN]))
    assert unused <= {
        "dialect", "first_package_id", "fit", "latency_timer", "transfer", "vendor", "product",
        "manufacturer", "product_name", "serial", "formats", "sizes", "rates", "after_frame",
        "until", "exercise", "routines", "reports_errors", "recovers"}


def entry(**keys):
    return {"timeline": [{"at": "1s", **keys}]}


def layer(**keys):
    return {"scene": {"layers": [keys]}}


WRONG = [
    [], {"sead": 1}, {"version": 2}, {"seed": -1}, {"seed": "x"}, {"cameras": 0}, {"name": None},
    {"routines": "sleep"}, {"exercise": "long"}, {"expect": {"recovers": 1}},
    {"camera": {"bridge": "ov528"}, "routines": "close"},
    {"timeout": 30}, {"camera": {"bridge": "ov518"}}, {"camera": {"custom_id": 256}},
    {"camera": {"dialect": "x"}}, {"camera": {"optics": "real"}}, {"scene": ""},
    {"scene": {"cell": 8}}, {"scene": {"source": "solid", "cell": 8}},
    {"scene": {"source": "solid", "color": "#12"}}, {"scene": {"source": "noise", "cell": 1.5}},
    layer(), layer(shape="star"), layer(shape="ellipse", text="a"), layer(text="a", opacity=2),
    layer(text="a", size=1, width=1), layer(text="a", keyframes=[{"x": 1, "y": 1}]),
    layer(text="a", keyframes=[{"at": "1s"}]),
    {"timeline": {}}, {"timeline": [{"light": 1}]}, entry(), entry(at=1, light=1),
    entry(at="1", light=1), entry(at={}, light=1), entry(at={"frame": 1, "write": 1}, light=1),
    entry(at={"write": 256}, light=1), entry(light=17), entry(light={}),
    entry(light={"flicker": 55}), entry(light=1, fault="unplug"), entry(light=1, fade="1s"),
    entry(button="release", **{"for": "1s"}), entry(clear="x"), entry(fault="x"),
    entry(fault="unplug", count=0), entry(fault="unplug", probability=2),
    entry(fault="drop-frames", status="EPROTO"), entry(fault="packet-error", status="EX"),
    entry(fault="patch-descriptor", value=[]), entry(fault="patch-descriptor", value=[256]),
    {"expect": {"frames": 1}}, {"expect": {"frames_sent": {}}}, {"expect": {"led_off": 1}},
    {"expect": {"registers": {"0x78": 256}}}, {"expect": {"kernel_log": {}}},
]


def test_it_rejects_what_the_reader_rejects(tmp_path):
    assert [case for case in WRONG if VALIDATOR.is_valid(case)] == []
    assert [case for case, good in zip(WRONG, accepted(WRONG, tmp_path)) if good] == []


def test_both_take_every_fault_on_the_same_bridges(tmp_path):
    bridges = SCHEMA["properties"]["camera"]["properties"]["bridge"]["anyOf"]
    cases = [{"camera": {"bridge": bridge["const"]}, **entry(fault=fault["const"])}
             for bridge in bridges for fault in SCHEMA["definitions"]["fault"]["anyOf"]]
    verdicts = accepted(cases, tmp_path)
    assert any(verdicts)
    assert verdicts == [VALIDATOR.is_valid(case) for case in cases]
