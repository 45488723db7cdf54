"""A user with no privileges and an empty cache records through v4l2-ctl, GStreamer and ffmpeg."""

import os
import pathlib
import shutil
import subprocess
import tempfile

import pytest

from guest import run_scripts, verify
from program import OVCAM

NOBODY = {"user": 65534, "group": 65534, "extra_groups": []} if os.geteuid() == 0 else {}

# Each takes no more frames than it has buffers, so none is lost however slow the guest is.
RECORDERS = {
    "v4l2-ctl": (8, "v4l2-ctl -w -d /dev/video0 -v width=320,height=240 --stream-mmap=32 "
                    "--stream-count=8 --stream-to=$take-v4l2-ctl"),
    "gstreamer": (4, "gst-launch-1.0 -q v4l2src device=/dev/video1 num-buffers=4 "
                     "! video/x-raw,format=I420,width=320,height=240 "
                     "! filesink location=$take-gstreamer"),
    "ffmpeg": (8, "ffmpeg -nostdin -v error -f v4l2 -input_format yuv420p -video_size 320x240 "
                  "-i /dev/video2 -frames:v 8 -fps_mode passthrough -f yuv4mpegpipe $take-ffmpeg"),
}
SCENARIO = {"cameras": len(RECORDERS), "scene": {"source": "bouncing-ball", "stamp": True},
            "timeline": [{"at": {"frame": 1}, "fault": "drop-frames", "count": 2}],
            "expect": {"driver_mistakes": 0, "faults_fired": 1}}


@pytest.fixture(scope="module")
def case():
    # That user may be unable to reach the checkout, or pytest's folders.
    with tempfile.TemporaryDirectory() as name:
        home = pathlib.Path(name)
        program = shutil.copy(OVCAM, home)
        if NOBODY:
            os.chown(home, NOBODY["user"], NOBODY["group"])
        environment = {key: value for key, value in os.environ.items() if "proxy" in key.lower()}
        environment |= {"HOME": name, "PATH": "/usr/bin:/bin"}
        # GStreamer's first start lists its plug-ins, which is slow under emulation.
        subprocess.run(["gst-inspect-1.0", "v4l2src"], env=environment, stdout=subprocess.DEVNULL,
                       check=True, **NOBODY)
        script = "\n".join(["export GST_REGISTRY_UPDATE=no", "for take in lossy whole; do",
                            *(command for _, command in RECORDERS.values()), "done"])
        cases = run_scripts(home, {"record": (SCENARIO, script)}, "--libv4l", "--timeout", 800,
                            program=program, env=environment, **NOBODY)
        yield cases["record"].check()


def test_the_kernel_and_the_results_are_that_users(case):
    kernel, = case.out.parent.glob(".cache/ovcam/kernel/boot/vmlinuz-*")
    assert kernel.stat().st_uid == (case.out / "whole-ffmpeg").stat().st_uid != 0


@pytest.mark.parametrize("name", RECORDERS)
def test_a_recording_with_no_fault_is_whole(case, name):
    report = verify(case.out / f"whole-{name}")
    assert (report["frames"], report["whole"]) == (RECORDERS[name][0], True), report


@pytest.mark.parametrize("name", RECORDERS)
def test_exactly_the_dropped_frames_are_missing(case, name):
    report = verify(case.out / f"lossy-{name}")
    assert report["frames"] == RECORDERS[name][0]
    assert [(found["kind"], found["number"], found["count"]) for found in report["details"]] == [
        ("missing", 1, 2)]
