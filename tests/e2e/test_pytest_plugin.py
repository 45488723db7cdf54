"""The pytest plugin, as `ovcam run` hands it to pytest."""

import os
import sys

from program import OVCAM, ovcam

TESTS = f"""
import subprocess

import pytest

from ovcam_pytest import CameraError


def capture(camera, *options):
    return subprocess.Popen([{str(OVCAM)!r}, "capture", "--from", camera.device, "-o", "/dev/null",
                             *options])


def test_a_fault_lasts_for_its_block(camera):
    with camera.fault("sensor-missing"):
        assert capture(camera).wait() == 1
    assert capture(camera).wait() == 0


def test_waits_follow_the_stream(camera):
    before = camera.state()
    with capture(camera, "--frames", "100000") as host:
        camera.wait_for_frame(3)
        assert camera.state()["frames_sent"] >= before["frames_sent"] + 3
        camera.wait_for_time(0.5)
        assert camera.state()["time_ms"] >= before["time_ms"] + 500
        assert camera.frame().startswith(b"\\x89PNG")
        host.kill()


def test_this_one_leaves_a_mess(cameras):
    for camera in cameras:
        camera.inject("unplug", duration=1000)
        camera.set_scene("noise")
        camera.set_scene("zone-plate", fade=0.1)
        camera.set_light(level=0.5)
    assert not cameras[1].state()["plugged_in"]


def test_and_the_next_finds_none(cameras):
    for state in (camera.state() for camera in cameras):
        assert (state["plugged_in"], state["active_faults"]) == (True, [])
        assert (state["scene"]["source"], state["light"]["level"]) == ("color-bars", 1)


def test_errors_name_their_cause(camera):
    with pytest.raises(CameraError, match="did you mean 'drop-packets'"):
        camera.inject("drop-packet")
    with pytest.raises(CameraError, match="within 0.05 s; it is not streaming, with no fault"):
        camera.wait_for_frame(timeout=0.05)
"""


def run_pytest(folder, *options, status):
    (folder / "test_camera.py").write_text(TESTS)
    (folder / "case.yaml").write_text("{scene: color-bars, cameras: 2}")
    return ovcam("run", "case.yaml", "--clock", "fast", *options,
                 "--", sys.executable, "-B", "-m", "pytest", "-p", "no:cacheprovider", cwd=folder,
                 status=status, env=os.environ | {"TMPDIR": str(folder),
                                                  "http_proxy": "http://127.0.0.1:1"}).stdout


def test_the_fixtures_steer_the_cameras_and_clean_up(tmp_path):
    assert "5 passed" in run_pytest(tmp_path, "--control", "127.0.0.1:0", "--control-token", "t",
                                    status=0)
    assert not list(tmp_path.glob("ovcam-*"))


def test_without_the_api_they_say_what_to_add(tmp_path):
    assert "add --control 127.0.0.1:0" in run_pytest(tmp_path, status=1)
