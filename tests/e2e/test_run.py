"""`ovcam run`: its command, its verdict on every key of `expect`, and its JUnit report."""

import json
import os
import pathlib
import signal
import sys
import xml.etree.ElementTree as ElementTree

import pytest

from playing import scenario_file
from program import OVCAM, ROOT, background, ovcam, wait_until

CAPTURE = (f"{OVCAM} capture --from $OVCAM_HOST:$OVCAM_PORT --busid $OVCAM_BUSID --size 320x240 "
           "--frames 3 -o out.y4m")
# It makes one mistake, and leaves the stream running and the LED on.
CARELESS = """
import os
from usbip_client import Camera
Camera(os.environ["OVCAM_PORT"], configure=False).close()
with Camera(os.environ["OVCAM_PORT"]) as camera:
    camera.start_up()
    camera.submit_control(0x40, 9)
    camera.start_stream(320, 240, compressed=False)
    frames = len(camera.assembler.take(camera.packets(640)))
    print(camera.seqnum, frames)
"""


@pytest.fixture
def run(tmp_path):
    def run(*timeline, command=("true",), options=(), status=0, **keys):
        command = ("sh", "-c", command) if isinstance(command, str) else command
        with scenario_file(*timeline, **keys) as path:
            return ovcam("run", path, "--clock", "fast", "--junit", "junit.xml", *options, "--",
                         *command, status=status, cwd=tmp_path,
                         env={**os.environ, "PYTHONPATH": str(ROOT / "tests/e2e")})
    return run


def junit(folder):
    return ElementTree.parse(folder / "junit.xml").getroot()


def test_a_pass(run, tmp_path):
    done = run(command=CAPTURE, name="three frames", seed=5, expect={
        "frames_sent": {"min": 3}, "frames_skipped": 0, "attaches": 1, "faults_fired": 0,
        "driver_mistakes": 0, "stream_stopped": True, "led_off": True, "registers": {"0x78": 7},
        "sensor_registers": {"Common D": 1}})
    assert done.stdout.endswith("PASS three frames\n")
    report = junit(tmp_path)
    assert (report.get("tests"), report.get("failures")) == ("1", "0")
    assert report.find(".//testcase").get("name") == "three frames"
    assert report.find(".//failure") is None


def test_what_only_the_exercise_can_judge_does_not_pass(run):
    done = run(command=("true",), expect={"recovers": True}, routines="close", status=1)
    assert "recovers: not judged" in done.stdout and "the routines did not run" in done.stdout


def test_every_key_of_expect_prints_expected_against_seen(run, tmp_path):
    expect = {"frames_sent": {"min": 900}, "frames_skipped": 0, "transfers": {"min": 1, "max": 2},
              "control_transfers": {"max": 3}, "stream_transfers": 21, "attaches": 1,
              "faults_fired": 0, "driver_mistakes": 0, "stream_stopped": True, "led_off": True,
              "registers": {"0x78": 7}, "sensor_registers": {"0x11": 9}}
    schema = json.loads((ROOT / "schema/scenario.schema.json").read_text())
    only_in_vm = {"kernel_log", "reports_errors", "recovers"}
    assert {*expect, *only_in_vm} == set(schema["properties"]["expect"]["properties"])

    done = run({"at": "attach", "fault": "dead-pixels"}, command=(sys.executable, "-Bc", CARELESS),
               options=("--trace", "trace"), name="careless", seed=77, expect=expect, status=1)
    counts, heading, *lines = done.stdout.splitlines()
    transfers, frames = map(int, counts.split())
    skipped = (tmp_path / "trace").read_text().count('"skipped"')
    assert heading == "FAIL careless (seed 77)"
    assert lines.pop(8).startswith("    bad-vendor-request: ")
    assert [line.strip() for line in lines] == [
        f"frames_sent: expected at least 900, saw {frames}",
        f"frames_skipped: expected 0, saw {skipped}",
        f"transfers: expected from 1 to 2, saw {transfers}",
        f"control_transfers: expected at most 3, saw {transfers - 20}",
        "stream_transfers: expected 21, saw 20",
        "attaches: expected 1, saw 2",
        "faults_fired: expected 0, saw 1",
        "driver_mistakes: expected 0, saw 1",
        "stream_stopped: expected true, saw false",
        "led_off: expected true, saw false",
        "ov511+ register 0x78 (CE_CTL): expected 0x07, saw 0x06",
        "ov7610 register 0x11 (Clock): expected 0x09, saw 0x01"]
    failure = junit(tmp_path).find(".//failure")
    assert failure.get("message") == f"frames_sent: expected at least 900, saw {frames} (seed 77)"
    assert failure.text == done.stdout.partition("\n")[2]


def test_a_fault_that_never_fired_is_named(run, tmp_path):
    done = run({"at": "1h", "fault": "drop-frames"},
               {"at": "attach", "fault": "control-stall", "register": "0x5e"}, command=CAPTURE)
    for text in (done.stdout, junit(tmp_path).findtext(".//system-out")):
        assert "drop-frames (line 1) never fired: its trigger did not come" in text
        assert "control-stall (line 1) never fired: it started, but struck no transfers" in text


def test_each_camera_must_meet_expect(run):
    done = run(command=CAPTURE + '; echo "$OVCAM_BUSIDS"', cameras=2, expect={"attaches": 1},
               status=1)
    assert done.stdout.endswith("1-1 1-2\nFAIL case (seed 0)\n"
                                "  camera 1-2: attaches: expected 1, saw 0\n"
                                "  note: camera 1-2: no host attached the camera\n")


@pytest.mark.parametrize("command, cause", [("exit 3", "exit status 3"),
                                            ("kill -SEGV $$", "exit status 139")])
def test_a_failed_command_fails_with_the_seed(run, tmp_path, command, cause):
    done = run(command=command, options=("--seed", 12), status=1)
    assert "FAIL case (seed 12)" in done.stdout and cause in done.stdout
    assert junit(tmp_path).get("failures") == "1"


@pytest.mark.parametrize("limit", [{"timeout": "200ms"},
                                   {"timeout": "1h", "options": ("--timeout", "0.2")}])
def test_the_time_limit(run, limit):
    assert "timed out after 0.2 s" in run(command=("sleep", "100"), status=1, **limit).stdout


def test_what_the_command_leaves_behind_is_ended(run, tmp_path):
    run(command="setsid sleep 100 >/dev/null 2>&1 & echo $! >pid")
    assert not pathlib.Path("/proc", (tmp_path / "pid").read_text().strip()).exists()


def test_an_interrupt_still_gives_a_report(tmp_path):
    with scenario_file() as path, background(
            "run", path, "--junit", "junit.xml", "--", "sh", "-c", "touch up; exec sleep 100",
            cwd=tmp_path, status=1) as running:
        wait_until((tmp_path / "up").exists)
        running.stop(signal.SIGINT)
    assert "interrupted" in junit(tmp_path).find(".//failure").get("message")


def test_a_name_stays_plain_text(run, tmp_path):
    name = "]]></testcase><a b=\"&amp;\"> {} %s $(touch hit) \u00e9\n\x1b[2JPASS"
    done = run(command=("false",), name=name, status=1)
    assert junit(tmp_path).find(".//testcase").get("name") == name.replace("\x1b", "\\x1b")
    assert "\x1b" not in done.stdout + done.stderr
    assert done.stdout.splitlines()[0].endswith("PASS (seed 0)")
    assert not (tmp_path / "hit").exists()


@pytest.mark.parametrize("keys, hint", [
    ({"command": ()}, "put it after --"),
    ({"command": (), "options": ("touch", "ran")}, "put the command to run after --"),
    ({"command": ("./absent",)}, "./absent"),
    ({"expect": {"kernel_log": {"never": "Oops"}}}, "ovcam vm"),
    ({"sead": 1}, "did you mean 'seed'"),
    ({"options": ("--timeout", "soon")}, "--timeout")])
def test_bad_input_runs_nothing(run, tmp_path, keys, hint):
    assert hint in run(**{"command": "touch ran", **keys}, status=2).stderr
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("report, hint", [("absent/junit.xml", "absent"), (None, "would replace")])
def test_a_bad_place_for_the_report_is_refused_and_destroys_nothing(report, hint):
    with scenario_file() as path:
        text = path.read_text()
        done = ovcam("run", path, "--junit", report or path, "--", "true", status=2)
        assert hint in done.stderr and path.read_text() == text
