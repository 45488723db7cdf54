"""Debian's uvcvideo, unmodified, and libuvc against the standard webcam."""

import io
import re
import struct
import subprocess
from xml.etree import ElementTree

import numpy
import PIL.Image
import pytest

from guest import HERE, WAIT, run_scripts, vm
from pictures import BARS_RGB, BARS_YUV, bars_of, worst_error
from program import OVCAM

KEY_CAMERA = 212
FRAMES = 4
WEBCAM = {"bridge": "uvc"}
BULK = WEBCAM | {"transfer": "bulk", "product_name": " a  b/c", "serial": "bulk"}
SERIALS = {"isochronous": "1-1", "bulk": "bulk"}
LINKS = 'find /dev/v4l -type l -printf "%P %l\\n" | sort'

JOBS = {
    "streams": ({"cameras": [WEBCAM, {"bridge": "ov511+"}, BULK], "scene": "color-bars",
                 "timeline": [{"at": {"frame": 1}, "camera": "1-1", "button": "press",
                               "for": "20ms"}],
                 "expect": {"driver_mistakes": 0}}, f"""
        echo "$OVCAM_VIDEO, $OVCAM_VIDEOS" >variables
        {LINKS} >links
        set -- $OVCAM_VIDEOS
        event=$(basename /sys/bus/usb/devices/1-1:1.0/input/*/event*)
        exec 3</dev/input/$event
        record() {{
          v4l2-ctl -d $1 -v width=320,height=240,pixelformat=$2 --stream-mmap=8 \\
            --stream-count={FRAMES} --stream-to=uvcvideo-$3
        }}
        record $1 YUYV {SERIALS['isochronous']}-yuyv
        record $1 MJPG {SERIALS['isochronous']}-mjpeg
        record $3 YUYV bulk-yuyv
        record $3 MJPG bulk-mjpeg
        timeout 60 head -c 96 <&3 >keys
        for serial in {' '.join(SERIALS.values())}; do
          for format in yuyv mjpeg; do
            "$OLDPWD/libuvc_stream" $format {FRAMES} $serial >libuvc-$serial-$format
          done
        done"""),
    # The old capture node is held open, so the camera comes back under other numbers.
    "unplug": ({"camera": WEBCAM,
                "timeline": [{"at": {"write": "gain"}, "fault": "unplug", "for": "2s"}]},
               WAIT + f"""
        echo "${{GST_V4L2_USE_LIBV4L2-unset}}" >gstreamer
        exec 3</dev/video0
        v4l2-ctl -c gain=1 || true
        wait_until test ! -L /dev/ovcam/1-1
        wait_until test -e /dev/ovcam/1-1
        wait_until test -e /dev/v4l/by-path/platform-vhci_hcd.0-usb-0:1:1.0-video-index1
        {LINKS} >links
        readlink /dev/ovcam/1-1 >camera"""),
    "compliance": ({"camera": WEBCAM | {"sizes": "160x120"}, "timeline": [
        {"at": "attach", "fault": "stuck-register", "register": "saturation"}]}, f"""
        {OVCAM} exercise --controls >exercise || true
        v4l2-compliance -s 3 >report || true"""),
    "no-frame": ({}, "true"),
}


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    folder = tmp_path_factory.mktemp("webcam")
    subprocess.run(["cc", HERE / "libuvc_stream.c", "-o", folder / "libuvc_stream", "-luvc"],
                   check=True)
    return run_scripts(folder, JOBS)


def yuyv_errors(recording):
    for frame in numpy.frombuffer(recording, numpy.uint8).reshape(-1, 240, 160, 4).astype(float):
        picture = (frame[..., [0, 1, 3]] - (16, 128, 128)) * 255 / (219, 224, 224) + (0, 128, 128)
        yield worst_error(bars_of(picture), BARS_YUV)


def mjpeg_errors(recording):
    for frame in re.findall(rb"\xff\xd8.*?\xff\xd9", recording, re.DOTALL):
        yield worst_error(bars_of(numpy.array(PIL.Image.open(io.BytesIO(frame)))), BARS_RGB)


@pytest.mark.parametrize("driver", ["uvcvideo", "libuvc"])
@pytest.mark.parametrize("transfer", SERIALS)
@pytest.mark.parametrize("name, errors_of", [("yuyv", yuyv_errors), ("mjpeg", mjpeg_errors)])
def test_every_frame_shows_the_bars_within_4_levels(cases, driver, transfer, name, errors_of):
    recording = cases["streams"].check().out / f"{driver}-{SERIALS[transfer]}-{name}"
    errors = list(errors_of(recording.read_bytes()))
    assert len(errors) == FRAMES and max(errors) <= 4


def test_the_button_is_key_camera(cases):
    events = struct.iter_unpack("16xHHi", (cases["streams"].check().out / "keys").read_bytes())
    assert [(code, value) for kind, code, value in events if kind == 1] == [
        (KEY_CAMERA, 1), (KEY_CAMERA, 0)]


def test_the_variables_name_each_cameras_capture_node(cases):
    # gspca is loaded first, and each webcam has a metadata node too.
    assert cases["streams"].text("variables") == (
        "/dev/video1, /dev/video1 /dev/video0 /dev/video3\n")


def test_the_links_have_udevs_names(cases):
    assert set(cases["streams"].text("links").splitlines()) == {
        "by-id/usb-05a9_a511-video-index0 ../../video0",
        "by-id/usb-ovcam_ovcam_webcam_1-1-video-index0 ../../video1",
        "by-id/usb-ovcam_ovcam_webcam_1-1-video-index1 ../../video2",
        "by-id/usb-ovcam_a_b_c_bulk-video-index0 ../../video3",
        "by-id/usb-ovcam_a_b_c_bulk-video-index1 ../../video4",
        "by-path/platform-vhci_hcd.0-usb-0:2:1.0-video-index0 ../../video0",
        "by-path/platform-vhci_hcd.0-usb-0:1:1.0-video-index0 ../../video1",
        "by-path/platform-vhci_hcd.0-usb-0:1:1.0-video-index1 ../../video2",
        "by-path/platform-vhci_hcd.0-usb-0:3:1.0-video-index0 ../../video3",
        "by-path/platform-vhci_hcd.0-usb-0:3:1.0-video-index1 ../../video4"}


def test_the_links_follow_a_camera_that_returns_under_other_numbers(cases):
    assert re.findall(r"index(\d) \.\./\.\./(.*)", cases["unplug"].text("links")) == 2 * [
        ("0", "video1"), ("1", "video2")]
    assert cases["unplug"].text("camera") == "../video1\n"


def test_gstreamer_is_not_sent_through_libv4l(cases):
    assert cases["unplug"].text("gstreamer") == "unset\n"


def test_v4l2_compliance_fails_only_where_it_disagrees_with_uvcvideo(cases):
    """docs/webcam.md explains both."""
    report = cases["compliance"].text("report")
    assert set(re.findall(r"fail: \S+ (.*)", report)) <= {
        "s_ctrl returned an error (13)", "s_ext_ctrls returned an error (13)",
        "node->streamon(q.g_type()) != EINVAL"}
    assert re.search(r"test USERPTR \(select\): OK\n", report)


def test_the_exercise_finds_a_stuck_control(cases):
    assert re.findall(r"\[wrong-control\] .*", cases["compliance"].text("exercise")) == [
        "[wrong-control] saturation has no effect"]


def test_only_a_command_with_no_frame_from_an_ov511_gets_advice(cases):
    assert [name for name, case in cases.items()
            if "try the standard webcam, --bridge uvc, or --libv4l" in case.output] == ["no-frame"]


def test_the_stock_driver_passes_with_no_command(tmp_path):
    report = vm("--bridge=uvc", "--junit=junit.xml", cwd=tmp_path).stdout
    assert report == ("/dev/video0: 20 frames\n/dev/video0 after a restart: 5 frames\n"
                      "PASS default camera\n")
    checked = ElementTree.parse(tmp_path / "junit.xml").findtext(".//system-out")
    assert "compared 20 pictures" in checked and "compared 5 pictures" in checked
    assert ("checked the controls brightness, contrast, saturation, power line frequency, "
            "white balance, gain, exposure time") in checked
