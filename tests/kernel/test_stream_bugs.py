"""Bugs that are planted in gspca_ov519 fail the exercise, each with its kind and signature.

`scripts/soak-kernel bugs` tries every bug, and every camera and scene with the unchanged driver.
"""

import json
import os
from xml.etree import ElementTree

import pytest

import stream_bugs
from guest import vm
from program import ovcam

LONG = "OVCAM_SOAK" in os.environ
TEST_CARD = {"source": "test-card", "stamp": True}
BUGS = list(stream_bugs.BUGS) if LONG else [
    "eight-bit-bus", "swapped-chroma", "dead-saturation", "keeps-packet-number"]

SOUND = {"unchanged": {"scene": TEST_CARD}}
if LONG:
    SOUND |= {f"scene-{scene['name']}": {"scene": scene["name"]}
              for scene in json.loads(ovcam("list", "scenes", "--json").stdout)}
    SOUND |= {f"solid-{color}": {"scene": {"source": "solid", "color": color, "stamp": True}}
              for color in ("white", "black", "red", "blue")}
    SOUND |= {f"{sensor}-{optics}": {"camera": {"sensor": sensor, "optics": optics},
                                     "scene": {"source": "dead-leaves", "stamp": True}}
              for sensor in ("ov7610", "ov7110", "ov7620", "ov7620ae", "ov6620")
              for optics in ("ideal", "realistic")}
    SOUND["two-cameras"] = {"cameras": 2, "camera": {"bridge": "ov511"}, "scene": TEST_CARD}

SCENARIOS = SOUND | {name: {"camera": stream_bugs.camera_with(name), "scene": TEST_CARD}
                     for name in BUGS}
# The fault fires before the probe fails, so only the test-card run shows that it is not the cause.
SCENARIOS["hidden"] = {"camera": stream_bugs.camera_with("fails-its-probe"),
                       "timeline": [{"at": "attach", "fault": "control-delay", "delay": "1ms"}]}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stream-bugs")
    for name, keys in SCENARIOS.items():
        (folder / f"{name}.yaml").write_text(json.dumps(keys))
    vm(".", "--reuse", *stream_bugs.build().options, "--out=out", "--junit=junit.xml",
       "--save-baseline=known", cwd=folder, status=1, timeout=60 * len(SCENARIOS) + 600)
    return folder


def case_in(folder, name):
    return ElementTree.parse(folder / "junit.xml").find(f".//testcase[@name='{name}']")


def failures_of(case):
    return [found.get("value") for found in case.iterfind(".//property[@name='failure']")]


@pytest.mark.parametrize("name", SOUND)
def test_the_unchanged_driver_passes_with_its_pictures_compared(folder, name):
    case = case_in(folder, name)
    assert failures_of(case) == [], case.findtext("failure")
    assert "compared 20 pictures" in case.findtext("system-out")


def test_the_controls_of_the_unchanged_driver_are_checked(folder):
    assert ("checked the controls brightness, contrast, saturation, power line frequency"
            in case_in(folder, "unchanged").findtext("system-out"))


@pytest.mark.parametrize("name", BUGS)
def test_a_bug_has_its_kind_and_signature(folder, name):
    case = case_in(folder, name)
    assert set(stream_bugs.BUGS[name].titles) <= set(failures_of(case)), case.findtext("failure")


def test_a_fault_does_not_hide_a_driver_that_never_binds(folder):
    failure = case_in(folder, "hidden").find("failure")
    assert failure.get("type") == "no-device"
    assert failure.get("message").startswith("in the test-card run: ")
    assert "probe of" in (folder / "out/hidden/test-card-kernel.log").read_text()


def test_a_wrong_picture_is_kept_beside_the_expected_one(folder):
    wrong, expected = (folder / f"out/swapped-chroma/{name}-picture.png"
                       for name in ("wrong", "expected"))
    assert wrong.read_bytes().startswith(b"\x89PNG") and wrong.read_bytes() != expected.read_bytes()


def test_a_saved_baseline_makes_a_bug_known(folder):
    done = vm("keeps-packet-number.yaml", *stream_bugs.build().options, "--baseline=known",
              cwd=folder)
    assert "KNOWN keeps-packet-number" in done.stdout
    assert f"known: {stream_bugs.DAMAGED}" in done.stdout
