"""A run gives the same bytes, or its verdict says why it may not."""

import json
import os
import sys
import time

import pytest

from playing import attached, changed, scenario_file, start_small_stream
from program import ROOT, ovcam

NOTE = "note: this run may not repeat exactly: "
STREAM_FAULTS = [fault["name"] for fault in json.loads(ovcam("list", "faults", "--json").stdout)
                 if "ov511+" in fault["bridges"]
                 and (fault["seam"] in ("packets", "frames") or fault["unit"] == "frames")]
HOST = """
import os, sys, time
from usbip_client import Camera
with Camera(os.environ["OVCAM_PORT"]) as camera:
    camera.start_up()
    camera.start_stream(320, 240)
    camera.packets(64)
    time.sleep(0.05)
    if sys.argv[1] == "greedy":
        for _ in range(4):
            camera.submit_iso(1000)
        camera.read(0x5F)
    camera.packets(0 if sys.argv[1] == "greedy" else 64)
"""


@pytest.mark.parametrize("fault", STREAM_FAULTS)
def test_a_fault_of_the_stream_waits_for_the_stream(fault):
    def record(at, pause):
        with attached({"at": at, "fault": fault, "for": "20ms"}) as camera:
            time.sleep(pause)
            start_small_stream(camera)
            return camera.packets(192)

    assert changed(record("attach", 0.03), record("0s", 0)) == []


def verdict(tmp_path, *timeline, host="plain", clock="fast", options=()):
    with scenario_file(*timeline) as path:
        done = ovcam("run", path, "--clock", clock, *options, "--junit", tmp_path / "junit.xml",
                     "--", sys.executable, "-B", "-c", HOST, host,
                     env={**os.environ, "PYTHONPATH": str(ROOT / "tests/e2e")})
    notes = [line.strip().removeprefix(NOTE) for line in done.stdout.splitlines() if NOTE in line]
    assert all(note in (tmp_path / "junit.xml").read_text() for note in notes)
    return notes


def test_a_run_in_stream_time_has_no_such_note(tmp_path):
    assert verdict(tmp_path, {"at": "attach", "fault": "drop-frames", "for": "20ms"},
                   {"at": "10ms", "fault": "control-stall", "for": "20ms"}, clock="paced") == []


def test_a_for_in_wall_time_is_noted(tmp_path):
    assert verdict(tmp_path, {"at": "attach", "fault": "sccb-stale-data", "for": "1us"}) == [
        "the `for` of the entry on line 1 counts wall time"]


def test_packets_missed_on_the_free_clock_are_noted(tmp_path):
    assert verdict(tmp_path, clock="free") == ["the host was late for packets on the free clock"]


def test_a_request_that_overtakes_is_noted(tmp_path):
    # Slowed, so that replies pile up before they are due even on a busy machine.
    assert verdict(tmp_path, host="greedy", clock="paced", options=["--speed", "0.05"]) == [
        "a request overtook the stream because the host asks for packets too far ahead"]


def test_an_entrys_seed_is_kept_by_check_and_refused_on_other_entries():
    entry = {"at": "0s", "fault": "drop-packets", "probability": 0.5, "seed": 2**64 - 1}
    with scenario_file(entry) as path:
        printed = json.loads(ovcam("check", "--print", path).stdout)
    assert printed["timeline"][0]["seed"] == entry["seed"]
    with scenario_file({"at": "0s", "light": 1, "seed": 3}) as path:
        assert "seed" in ovcam("check", path, status=2).stderr
