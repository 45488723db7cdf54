"""Short, seeded hunts on a real kernel. soak_hunt.py has the long ones."""

import json
import re
import signal
import subprocess
from xml.etree import ElementTree

import pytest
import yaml

from guest import PATIENCE, descendants, vm
from hunted_bugs import check_reproducer, driver_options, findings_in
from program import OVCAM, ovcam

LOST_ERROR = "[swallowed-error] every call succeeds, though a request fails in reg_w, and the " \
             "stream is dead, after control-error"


def hunt(*arguments, **options):
    return ovcam("hunt", *arguments, stdin=subprocess.DEVNULL, timeout=PATIENCE, **options)


def report_of(folder):
    return json.loads((folder / "report.json").read_text())


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    """One request in 100 of a driver that loses the error code of a stream's start."""
    folder = tmp_path_factory.mktemp("sweep")
    options = [*driver_options("lost-error-code"), "--sweep", "--jobs", "2"]
    return folder, options, hunt("--out", folder, "--shard", "20/100", *options, status=1).stdout


def test_a_sweep_tells_what_the_driver_did_and_hands_over_the_swallowed_error(swept):
    folder, _, output = swept
    assert re.search(r"^probe .* reported the error +took the camera again$", output, re.MULTILINE)
    assert re.search(r"^restart .* swallowed it ", output, re.MULTILINE)
    finding = findings_in(folder)[LOST_ERROR]
    assert finding["reproduced"] == finding["tries"] >= 2
    assert re.search(r"sd_start at ov519\.c:\d+", (folder / finding["log"]).read_text())
    check_reproducer(folder, finding, 1)
    page = (folder / "report.html").read_text()
    assert finding["signature"] in page and "swallowed it" in page
    types = [one.get("type") for one in ElementTree.parse(folder / "junit.xml").iter("failure")]
    assert "swallowed-error" in types


def test_reports_merge_and_a_baseline_passes_what_is_known(swept, tmp_path):
    folder, _, _ = swept
    hunt("--merge", folder, "--out", "first", "--save-baseline", "known", cwd=tmp_path, status=1)
    assert findings_in(tmp_path / "first").keys() == findings_in(folder).keys()
    for number, baseline in enumerate(["known", folder / "report.json"]):
        output = hunt("--merge", folder, "first", "--out", number, "--baseline", baseline,
                      cwd=tmp_path).stdout
        assert f"KNOWN {LOST_ERROR}" in output and "0 of them new" in output
    assert report_of(tmp_path / "0")["cases"] == 2 * report_of(folder)["cases"]


def test_the_folder_of_another_drivers_hunt_is_refused_and_kept(swept):
    folder, _, _ = swept
    before = report_of(folder)
    assert "give a new --out" in hunt("--out", folder, status=2).stderr
    assert report_of(folder) == before


def test_a_search_in_an_application_survives_ctrl_c_and_resumes(tmp_path):
    (tmp_path / "start.yaml").write_text(json.dumps({"timeline": [
        {"at": {"frame": 1}, "fault": "drop-eof", "count": 1},
        {"at": {"frame": 2}, "fault": "unplug", "for": "100ms"}]}))
    arguments = ["start.yaml", "--out", "out", "--jobs", "1", "--seed", "1", "--cases", "1", "--",
                 "sh", "-c", "v4l2-ctl --stream-mmap --stream-count=4; ! dmesg | grep disconnect"]
    with subprocess.Popen([OVCAM, "hunt", *arguments], cwd=tmp_path, stdin=subprocess.DEVNULL,
                          stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any(line.startswith("found") for line in process.stderr)
            started = descendants(process.pid)
            process.send_signal(signal.SIGINT)
            assert process.wait(PATIENCE) == 1
        finally:
            process.kill()
    assert [child for child in started if (tmp_path / f"/proc/{child}").exists()] == []
    assert [finding["shrunk"] for finding in report_of(tmp_path / "out")["findings"]] == [False]

    assert "resuming the hunt in out" in hunt(*arguments, cwd=tmp_path, status=1).stderr
    finding = findings_in(tmp_path / "out")["[command-failed] exit status 1, after unplug"]
    assert finding["shrunk"] and report_of(tmp_path / "out")["cases"] == 2
    entry, = yaml.safe_load((tmp_path / "out" / finding["scenario"]).read_text())["timeline"]
    assert entry["fault"] == "unplug"


def test_a_failure_with_no_fault_stops_the_hunt_at_once(tmp_path):
    output = hunt("--out", tmp_path, "--", "false", status=1).stdout
    assert "it fails with no fault at all" in output and "exit status 1" in output
    assert report_of(tmp_path)["cases"] == 0
    assert list(ElementTree.parse(tmp_path / "junit.xml").iter("failure"))


def test_shrink_leaves_the_entry_that_matters(tmp_path):
    (tmp_path / "long.yaml").write_text(json.dumps({
        "exercise": "brief", "expect": {"kernel_log": {"never": "Invalid frame size"}},
        "timeline": [{"at": {"frame": 2}, "fault": "drop-packets", "count": 3},
                     {"at": {"frame": 5}, "fault": "wrong-size", "width": 64, "count": 4},
                     {"at": {"frame": 900}, "fault": "unplug"}]}))
    ovcam("shrink", "long.yaml", "-o", "short.yaml", cwd=tmp_path, timeout=PATIENCE)
    assert yaml.safe_load((tmp_path / "short.yaml").read_text())["timeline"] == [
        {"at": "attach", "fault": "wrong-size", "count": 1}]
    assert "Invalid frame size" in vm("short.yaml", "--", "v4l2-ctl", "--stream-mmap",
                                      "--stream-count=2", cwd=tmp_path, status=1).stderr


@pytest.mark.parametrize("arguments, message", [
    (["hunt"], "--out is required"),
    (["hunt", "--out", "out", "--time", "0"], "give more than 0"),
    (["hunt", "--out", "out", "--merge", "."], "cannot read ./report.json"),
    (["hunt", "--out", "out", "--baseline", "case.yaml"], "case.yaml"),
    (["hunt", "--out", "case.yaml"], "cannot make the folder"),
    (["hunt", "--out", "out", "--bridge", "ov528"], "a serial port and no USB"),
    (["shrink", "case.yaml", "-o", "case.yaml"], "case.yaml")])
def test_bad_input_is_refused(tmp_path, arguments, message):
    (tmp_path / "case.yaml").write_text("name: case\n")
    assert message in ovcam(*arguments, status=2, cwd=tmp_path).stderr
    assert (tmp_path / "case.yaml").read_text() == "name: case\n"
