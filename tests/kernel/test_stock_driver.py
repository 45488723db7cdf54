"""Debian's kernel and gspca_ov519, unmodified, against the default camera."""

import re

import pytest

from guest import GRAB, WAIT, driver_complaints, run_scripts, verify, vm
from pictures import bars_of, decode, frames_in, is_compressed, worst_error
from program import ROOT

CLEAN = {"driver_mistakes": 0, "stream_stopped": True, "led_off": True}
BARS = {"scene": "color-bars", "expect": CLEAN}
KEY_CAMERA = 212
# Fewer than the buffers, so that no frame is lost however slow the guest is.
FRAMES = 24


def stream(name, width, height, count=FRAMES, to="--stream-to-hdr"):
    return (f"v4l2-ctl -v width={width},height={height} --stream-mmap=32 --stream-count={count} "
            f"{to}={name}\n")


def button(bridge):
    return ({"camera": {"bridge": bridge}, "expect": CLEAN,
             "timeline": [{"at": {"frame": 4}, "button": "press", "for": "200ms"}]}, f"{GRAB} key")


JOBS = {
    "streams": (BARS, stream("vga", 640, 480) + stream("qvga", 320, 240)
                + stream("vga-again", 640, 480, 3)),
    "uncompressed": (BARS, "echo 5 >/sys/module/gspca_ov519/parameters/frame_rate\n"
                     + stream("qvga", 320, 240, 3)),
    "button-ov511+": button("ov511+"),
    "button-ov511": button("ov511"),
    "compliance": ({"expect": {"driver_mistakes": 0}}, "v4l2-compliance -s 5 >report || true"),
    "usbip": ({"scene": {"source": "color-bars", "stamp": True}, "expect": {"attaches": 2}},
              WAIT + """
              usbip list -r "$OVCAM_HOST" >list
              usbip port >port-before
              usbip detach -p 0
              wait_until test ! -e /dev/video0
              sleep 1
              usbip port >port-detached
              usbip attach -r "$OVCAM_HOST" -b "$OVCAM_BUSID"
              wait_until test -e /dev/video0
              """ + stream("frames", 320, 240, 3, "--stream-to")),
}


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    return run_scripts(tmp_path_factory.mktemp("stock"), JOBS)


@pytest.mark.parametrize("job, name, size, count, compressed", [
    ("streams", "vga", (640, 480), FRAMES, True),
    ("streams", "qvga", (320, 240), FRAMES, True),
    ("streams", "vga-again", (640, 480), 3, True),
    ("uncompressed", "qvga", (320, 240), 3, False)])
def test_every_frame_shows_the_bars_within_12_levels(cases, job, name, size, count, compressed):
    frames = frames_in(cases[job].check().out / name)
    assert len(frames) == count
    for frame in frames:
        assert is_compressed(frame) == compressed
        assert worst_error(bars_of(decode(frame, *size))) <= 12


@pytest.mark.parametrize("width", [640, 320])
def test_15_frames_come_in_1000_packets(cases, width):
    # The trace's time counts the packets that the kernel has asked for, whatever the load.
    times = [frame["time_ms"] for frame in cases["streams"].trace("frame")
             if frame["event"] == "sent" and frame["width"] == width][:FRAMES]
    assert 1000 * (FRAMES - 1) / (times[-1] - times[0]) == pytest.approx(15, rel=0.03)


@pytest.mark.parametrize("job", JOBS)
def test_the_driver_logs_no_error_and_makes_no_mistake(cases, job):
    assert driver_complaints(cases[job].check()) == []


@pytest.mark.parametrize("bridge", ["ov511+", "ov511"])
def test_the_button_is_key_camera(cases, bridge):
    assert cases[f"button-{bridge}"].text("keys.txt") == f"{KEY_CAMERA} 1\n{KEY_CAMERA} 0\n"


def test_v4l2_compliance_fails_only_on_the_colour_space_that_the_driver_declares(cases):
    report = cases["compliance"].text("report")
    assert re.findall(r"test (.*): FAIL", report) == [
        "VIDIOC_G_FMT", "VIDIOC_TRY_FMT", "VIDIOC_S_FMT"]
    assert all("olorspace" in line for line in re.findall(r"fail: .*", report))
    assert re.search(r"test MMAP \(select\): OK\n", report)


def test_plain_usbip_lists_attaches_shows_and_detaches(cases):
    case = cases["usbip"]
    assert re.search(r"1-1: .*\(05a9:a511\)", case.text("list"))
    assert re.search(r"Port 00: <Port in Use> at Full Speed.*\n.*05a9:a511",
                     case.text("port-before"))
    assert "Port 00" not in case.text("port-detached")
    assert verify(case.out / "frames")["whole"]


def test_the_examples_pass_with_no_command():
    # An unplug is left out, since it can crash the driver: see docs/torture.md.
    # soak_webcam.py runs the webcam's.
    examples = [path for path in ROOT.glob("examples/*.yaml")
                if not path.name.startswith(("serial", "unplug", "webcam"))]
    assert "5 of 5 scenarios passed" in vm("--reuse", *examples).stdout
