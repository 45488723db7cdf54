"""ovcam list, and the pages that are generated from it."""

import json
import subprocess

import pytest

from program import OVCAM, ROOT, ovcam

SENSORS = ["ov7610", "ov7110", "ov7620", "ov7620ae", "ov6620"]


def listed(*arguments):
    return json.loads(ovcam("list", *arguments, "--json").stdout)


def generate_docs(*arguments):
    return subprocess.run([ROOT / "scripts/generate-docs", "--ovcam", OVCAM, *arguments],
                          capture_output=True, text=True)


@pytest.mark.parametrize("topic, expected", [
    ("scenes", ["color-bars", "test-card", "zone-plate"]),
    ("faults", ["control-stall", "drop-packets", "vsync-lost", "unplug"]),
    ("cameras", ["ov511+", "ov511", *SENSORS]),
    ("registers", ["Common A"]),
    ("mistakes", ["packet-size-mismatch", "read-without-sub-address", "reserved-bits"]),
])
def test_text_and_json_name_and_explain_the_same_things(topic, expected):
    entries, text = listed(topic), ovcam("list", topic).stdout
    assert set(expected) <= {entry["name"] for entry in entries}
    for entry in entries:
        assert entry["summary"]
        assert entry["name"] in text and entry["summary"] in text


def test_registers_of_one_chip():
    registers = listed("registers", "ov7610")
    assert {register["chip"] for register in registers} == {"ov7610"}
    identity = next(register for register in registers if register["address"] == 0x1C)
    assert identity["reset"] == 0x7F
    assert identity["fields"] == [{"name": "MIDH", "high": 7, "low": 0, "access": "read-only"}]


def test_no_address_is_listed_twice():
    places = [(register["chip"], register["address"] + offset)
              for register in listed("registers") for offset in range(register["count"])]
    assert len(places) == len(set(places))


@pytest.mark.parametrize("arguments, hint", [
    ([], "WHAT"), (["colours"], "scenes"), (["registers", "ov9999"], "ov7610"),
    (["faults", "ov7610"], "list registers"),
])
def test_bad_usage_shows_the_way_out(arguments, hint):
    assert hint in ovcam("list", *arguments, status=2).stderr


def test_generated_pages_are_current():
    done = generate_docs("--check")
    assert done.returncode == 0, done.stderr


def test_a_stale_page_is_found(tmp_path):
    assert generate_docs("--docs", tmp_path).returncode == 0
    (tmp_path / "chips/ov7610.md").write_text("old")
    done = generate_docs("--docs", tmp_path, "--check")
    assert done.returncode == 1 and done.stderr.count("stale;") == 1 and "ov7610.md" in done.stderr
