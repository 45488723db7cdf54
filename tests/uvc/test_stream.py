"""The webcam's frames: their payloads, their pictures, and what the controls do to them."""

import json

import numpy as np
import pytest
from PIL import Image

from playing import scenario_file
from program import ovcam, serve
from serial_client import bar_error, djpeg
from uvc_client import (AUTO_WHITE_BALANCE, BRIGHTNESS, COMMIT, CONTRAST, EOF, EXPOSURE,
                        EXPOSURE_MODE, FID, GAIN, POWER_LINE, SATURATION, WHITE_BALANCE, content,
                        header, webcam)

TRANSFERS = [{"transfer": "isochronous"}, {"transfer": "bulk"}]
each_transfer = pytest.mark.parametrize("keys", TRANSFERS, ids=lambda keys: keys["transfer"])
STAMPED = {"source": "dead-leaves", "stamp": True}


@each_transfer
@pytest.mark.parametrize("name", ["yuyv", "mjpeg"])
def test_the_colour_bars_come_out_right(keys, name):
    with webcam(camera=keys, scene="color-bars") as camera:
        for size in ((640, 480), (176, 144), (960, 540)):
            assert bar_error(camera.start(name, *size).rgb()) <= 4
            camera.stop()


def test_yuyv_keeps_to_the_limited_range():
    with webcam(scene={"source": "checkerboard"}) as camera:
        data = content(camera.start().frames(1)[0])
    assert (min(data[::2]), max(data[::2]), set(data[1::2])) == (16, 235, {128})


@each_transfer
def test_headers_mark_frames_and_carry_the_clock(keys):
    with webcam(camera=keys) as camera:
        frames = camera.start("yuyv", 320, 240, 25).frames(4)
        assert camera.agreed.clock == 48_000_000
        assert max(len(payload) for payload in frames[0]) == camera.agreed.payload_size
    for number, payloads in enumerate(frames):
        headers = [header(payload) for payload in payloads]
        assert len(content(payloads)) == 320 * 240 * 2
        assert [one.flags & ~FID for one in headers] == [0x8C] * (len(headers) - 1) + [0x8C | EOF]
        assert {(one.length, one.flags & FID, one.pts, one.stc, one.sof) for one in headers} == {
            (12, (number + 1) % 2, number * 1_920_000, number * 1_920_000, number * 40)}


@each_transfer
def test_every_clock_gives_the_same_bytes(keys):
    def recorded(clock):
        with webcam(camera={**keys, "optics": "realistic"}, scene=STAMPED, clock=clock) as camera:
            return camera.start("mjpeg", 320, 240).frames(4)
    assert recorded("fast") == recorded("paced")


def test_a_bulk_payload_that_ends_on_a_packet_gets_an_empty_one():
    # The second of its two payloads then has 16384 bytes, which fills a transfer.
    entry = {"at": "attach", "fault": "long-frame", "bytes": 32756 + 16372 - 160 * 120 * 2}
    with webcam(entry, camera={"transfer": "bulk"}) as camera:
        frames = camera.start().frames(2)
    assert [list(map(len, payloads)) for payloads in frames] == [[32768, 16384]] * 2


def test_a_busy_scene_gets_a_lower_quality_and_keeps_its_rate():
    with webcam(scene={"source": "noise", "cell": 1}) as camera:
        frames = camera.start("mjpeg", 1280, 720).frames(3)
    assert [header(payloads[0]).pts for payloads in frames] == [0, 1_599_999, 3_199_999]
    assert djpeg(content(frames[0])).shape == (720, 1280, 3)


def test_too_small_an_alternate_skips_frames():
    with webcam() as camera:
        camera.set(COMMIT, camera.probe("yuyv", 320, 240, 25))
        camera.select(1)
        frames = camera.frames(2)
    assert header(frames[1][0]).pts == 2 * 1_920_000


def test_layers_keep_their_places_at_every_size():
    scene = {"source": "solid", "color": "black",
             "layers": [{"shape": "rectangle", "x": 480, "y": 120, "size": 64}]}
    with webcam(scene=scene) as camera:
        for size in ((160, 120), (1280, 720), (640, 480)):
            rows, columns = np.nonzero(camera.start("mjpeg", *size).rgb()[:, :, 1] > 128)
            camera.stop()
            assert (columns.mean() / size[0], rows.mean() / size[1]) == pytest.approx(
                (0.75, 0.25), abs=0.01)


def colour_with(*settings, light=None, skip=0, rows=False):
    timeline = [{"at": "attach", "light": light}] if light else []
    with webcam(*timeline, scene={"source": "solid", "color": "#604020"}) as camera:
        for control, value in settings:
            camera.set(control, value)
        pixels = camera.start().rgb(skip)
    return pixels[:, 0, 1] if rows else pixels.mean((0, 1))


MANUAL, FIXED_BALANCE = (EXPOSURE_MODE, 1), (AUTO_WHITE_BALANCE, 0)


@pytest.mark.parametrize("settings, expected", [
    ([], (96, 64, 32)),
    ([(BRIGHTNESS, 30)], (126, 94, 62)),
    ([(CONTRAST, 25)], (125, 93, 61)),
    ([(SATURATION, 0)], (70, 70, 70)),
    ([(GAIN, 25)], (192, 128, 64)),
    ([MANUAL, (EXPOSURE, 78)], (48, 32, 16)),
])
def test_a_control_has_its_effect(settings, expected):
    assert colour_with(*settings) == pytest.approx(expected, abs=2.5)


def test_the_automatic_modes_undo_the_light():
    dim_and_warm = {"level": 0.25, "temperature": 3000}
    assert colour_with(light=dim_and_warm, skip=12) == pytest.approx((96, 64, 32), abs=2.5)
    red, green, blue = colour_with(MANUAL, FIXED_BALANCE, light=dim_and_warm, skip=12)
    assert green == pytest.approx(16, abs=2) and red > 28 and blue < 6
    matched = colour_with(FIXED_BALANCE, (WHITE_BALANCE, 3000), light={"temperature": 3000})
    assert matched == pytest.approx((96, 64, 32), abs=2.5)


@pytest.mark.parametrize("setting, mains, banded", [(0, 50, True), (1, 50, False), (1, 60, True),
                                                    (2, 60, False)])
def test_the_power_line_frequency_removes_its_own_bands(setting, mains, banded):
    rows = colour_with((POWER_LINE, setting), light={"flicker": mains}, rows=True)
    assert (np.ptp(rows) > 2) == banded


@pytest.mark.parametrize("name, size", [("yuyv", (160, 120)), ("yuyv", (1280, 720)),
                                        ("mjpeg", (160, 120)), ("mjpeg", (960, 540)),
                                        ("mjpeg", (1920, 1080))])
def test_verify_reads_what_the_camera_sent(tmp_path, name, size):
    with webcam(scene=STAMPED) as camera:
        frames = [content(payloads) for payloads in camera.start(name, *size).frames(4)]
    recording = tmp_path / "frames.bin"
    recording.write_bytes(b"".join(frames))
    report = json.loads(ovcam("verify", "--json", recording).stdout)
    assert (report["format"], report["frames"], report["width"]) == (name, 4, size[0])
    recording.write_bytes(frames[0] + frames[2] + frames[3][:len(frames[3]) // 2])
    report = json.loads(ovcam("verify", "--json", recording, status=1).stdout)
    assert (report["missing"], report["damaged"]) == (1, 1)


@each_transfer
@pytest.mark.parametrize("options", [(), ("--uncompressed",)], ids=["mjpeg", "yuyv"])
def test_capture_takes_the_same_picture_in_process_and_from_a_server(tmp_path, keys, options):
    own, served = tmp_path / "own.png", tmp_path / "served.png"
    options = (*options, "--size", "800x600")
    with scenario_file(camera={"bridge": "uvc", **keys}, scene="color-bars",
                       expect={"driver_mistakes": 0, "stream_stopped": True}) as path:
        ovcam("capture", path, *options, "-o", own)
        with serve(path) as server:
            ovcam("capture", "--from", f"127.0.0.1:{server.port}", *options, "-o", served)
            assert server.stop() == 0 and "PASS" in server.log()
    assert own.read_bytes() == served.read_bytes()
    assert bar_error(np.asarray(Image.open(own), float)) <= 3
