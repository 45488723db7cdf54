"""The webcam's descriptors, negotiation and controls, against UVC 1.1."""

import itertools
import json
import struct

import pytest

from playing import playing, scenario_file, status_of, trace_of
from program import ovcam
from usbip_client import list_devices
from uvc_client import (AUTO_WHITE_BALANCE, BRIGHTNESS, COMMIT, CONTRAST, ERROR_CODE, EXPOSURE,
                        EXPOSURE_MODE, GAIN, GET_CUR, GET_DEF, GET_INFO, GET_LEN, GET_MAX, GET_MIN,
                        GET_RES, POWER_LINE, PROBE, SATURATION, SET_CUR, WHITE_BALANCE, Probe,
                        descriptors, webcam)

WRONG_STATE, OUT_OF_RANGE, INVALID_UNIT, INVALID_CONTROL, INVALID_REQUEST = 2, 4, 5, 6, 7


@pytest.fixture
def camera():
    with webcam() as client:
        yield client


def rates(camera, *mode):
    return [round(1e7 / interval) for interval in camera.modes[mode].intervals]


def test_it_is_listed_as_a_high_speed_video_device():
    with playing(camera={"bridge": "uvc"}) as server:
        [record] = list_devices(server.port)
    assert (record.speed, record.vendor, record.product) == (3, 0x1209, 0x0001)
    assert (record.device_class, record.subclass, record.protocol) == (0xEF, 2, 1)
    assert record.interfaces == [(0x0E, 1, 0), (0x0E, 2, 0)]


@pytest.mark.parametrize("kind", [2, 7], ids=["high speed", "other speed"])
def test_every_total_length_is_right(camera, kind):
    whole = camera.descriptor(kind, 4096)
    parts = list(descriptors(whole))
    assert struct.unpack_from("<H", whole, 2)[0] == len(whole) == sum(map(len, parts))
    headers = [index for index, one in enumerate(parts) if one[1:3] == b"\x24\x01"]
    for index, offset in zip(headers, (5, 4), strict=True):
        own = itertools.takewhile(lambda one: one[1] == 0x24, parts[index:])
        assert struct.unpack_from("<H", parts[index], offset)[0] == sum(map(len, own))


def test_rates_go_as_far_as_the_bus_allows(camera):
    assert rates(camera, "yuyv", 640, 480) == [30, 25, 20, 15, 10, 5]
    assert rates(camera, "yuyv", 1280, 720) == [10, 5]
    assert rates(camera, "yuyv", 1920, 1080) == [5]
    assert rates(camera, "mjpeg", 1920, 1080)[0] == 30


def test_a_scenario_names_the_camera_and_narrows_its_modes():
    keys = {"vendor": 0x046D, "product": "0x0825", "manufacturer": "", "serial": "A1",
            "product_name": "Türkamera 📷", "formats": ["mjpeg", "yuyv"],
            "sizes": ["1280x720", "320x240"], "rates": [15, 30]}
    with webcam(camera=keys) as camera:
        device = camera.descriptor(1)
        assert struct.unpack_from("<HH", device, 8) == (0x046D, 0x0825)
        assert device[14] == 0
        assert [camera.control(0x80, 6, 0x300 | index, 0x409, length=255)[2:].decode("utf-16-le")
                for index in device[15:17]] == ["Türkamera 📷", "A1"]
        assert list(camera.modes) == [("mjpeg", 1280, 720), ("mjpeg", 320, 240), ("yuyv", 320, 240)]
        assert rates(camera, "yuyv", 320, 240) == [30, 15]


@pytest.mark.parametrize("keys, message", [
    ({"formats": "yuyv", "sizes": "1920x1080", "rates": 30},
     "the nearest that fit are yuyv 1920x1080 at 5, yuyv 640x480 at 30, and mjpeg 1920x1080 at 30"),
    ({"formats": "yuyv", "sizes": ["640x480", "1280x720"], "rates": 15}, "yuyv 1280x720 at 10"),
    ({"sizes": "3840x2160"}, "the nearest is 1920x1080"),
    ({"sizes": "hd"}, "write it as 640x480"),
    ({"rates": 60}, "the nearest to 60 is 30"),
    ({"rates": [30, 30]}, "twice"),
    ({"formats": "h264"}, "mjpeg"),
    ({"sensor": "ov7610"}, "generic"),
    ({"custom_id": 3}, "the uvc has none"),
    ({"bridge": "ov511+", "transfer": "bulk"}, "`bridge: uvc`"),
    ({"serial": "x" * 127}, "126 bytes"),
])
def test_check_refuses_what_cannot_be(keys, message):
    with scenario_file(camera={"bridge": "uvc", **keys}) as path:
        assert message in ovcam("check", path, status=2).stderr


def test_bulk_carries_more():
    keys = {"bridge": "uvc", "transfer": "bulk", "formats": "yuyv", "sizes": "1280x720",
            "rates": 15}
    with scenario_file(camera=keys) as path:
        printed = ovcam("check", "--print", path).stdout
        assert json.loads(printed)["camera"]["sizes"] == ["1280x720"]
        path.write_text(printed)
        assert ovcam("check", "--print", path).stdout == printed


def test_another_bridge_must_suit_the_scenario(tmp_path):
    with scenario_file({"at": "1s", "fault": "sccb-nack"}) as path:
        done = ovcam("capture", path, "--bridge", "uvc", "-o", tmp_path / "a.png", status=2)
    assert "--bridge uvc" in done.stderr and "sccb-nack" in done.stderr


def test_the_probe_negotiates(camera):
    assert camera.get(PROBE, GET_DEF)[1:4] == (1, 1, 333333)
    assert (camera.get(PROBE, GET_LEN), camera.get(PROBE, GET_INFO)) == (34, 3)
    agreed = camera.probe("yuyv", 1280, 720, 30)
    assert (agreed.interval, agreed.frame_size, agreed.payload_size) == (10**6, 1843200, 3072)
    assert [camera.get(PROBE, end).interval for end in (GET_MIN, GET_MAX)] == [10**6, 2 * 10**6]
    assert camera.probe("yuyv", 320, 240, 14)[3::7] == (666666, 512)
    camera.set(PROBE, Probe())
    assert camera.get(PROBE)[1:4] == (1, 1, 333333)
    assert camera.refusal(camera.set, PROBE, Probe(0, 3, 1)) == OUT_OF_RANGE
    assert camera.get(ERROR_CODE) == 0


RANGES = [BRIGHTNESS, CONTRAST, SATURATION, GAIN, POWER_LINE, EXPOSURE, WHITE_BALANCE]


def test_each_control_keeps_to_its_range(camera):
    for control in (EXPOSURE, WHITE_BALANCE):
        assert camera.get(control, GET_INFO) == 0x0F
        assert camera.refusal(camera.set, control, camera.get(control)) == WRONG_STATE
    assert camera.get(EXPOSURE_MODE, GET_RES) == 9
    assert camera.refusal(camera.set, EXPOSURE_MODE, 2) == OUT_OF_RANGE
    camera.set(EXPOSURE_MODE, 1)
    camera.set(AUTO_WHITE_BALANCE, 0)
    for control in RANGES:
        lowest, highest = camera.get(control, GET_MIN), camera.get(control, GET_MAX)
        assert camera.get(control) == camera.get(control, GET_DEF)
        assert camera.get(control, GET_INFO) & 7 == 3
        for value in (lowest, highest):
            camera.set(control, value)
            assert camera.get(control) == value
        assert camera.refusal(camera.set, control, highest + 1) == OUT_OF_RANGE
        assert camera.get(control) == highest


@pytest.mark.parametrize("request_, code", [
    ((0xA1, GET_CUR, 0x0200, 0x0900, 2), INVALID_UNIT),
    ((0xA1, GET_CUR, 0x0100, 0x0002, 2), INVALID_UNIT),
    ((0xA1, GET_CUR, 0x0600, 0x0200, 2), INVALID_CONTROL),
    ((0xA1, GET_CUR, 0x0300, 0x0001, 2), INVALID_CONTROL),
    ((0xA1, 0x88, 0x0200, 0x0200, 2), INVALID_REQUEST),
    ((0xA1, SET_CUR, 0x0200, 0x0200, 2), INVALID_REQUEST),
    ((0xA1, GET_MIN, 0x0200, 0x0001, 34), INVALID_REQUEST),
    ((0xC0, GET_CUR, 0x0200, 0x0200, 2), INVALID_REQUEST),
])
def test_a_bad_request_stalls_with_its_code(camera, request_, code):
    assert camera.refusal(camera.control, *request_[:4], length=request_[4]) == code


def test_a_read_of_any_length_gets_what_fits(camera):
    whole = camera.control(0xA1, GET_CUR, 0x0100, 1, length=4096)
    assert len(whole) == 34
    assert camera.control(0xA1, GET_CUR, 0x0100, 1, length=26) == whole[:26]


def wrong_interval(camera):
    return camera.set(COMMIT, camera.probe("yuyv", 640, 480)._replace(interval=123456))


def small_alternate(camera):
    camera.set(COMMIT, camera.probe("yuyv", 640, 480))
    camera.select(1)


def no_commit(camera):
    camera.probe("yuyv", 640, 480)
    camera.select(5)
    assert not camera.iso(64, 3072).data


def stale_commit(camera):
    camera.start().stop()
    camera.probe("mjpeg", 320, 240)
    camera.select(5)


@pytest.mark.parametrize("rule, act", [
    (None, lambda camera: camera.start().frames(2)),
    ("stream-without-commit", no_commit),
    ("alternate-below-commit", small_alternate),
    ("commit-not-negotiated", wrong_interval),
    ("commit-while-streaming", lambda camera: camera.start().start()),
    ("wrong-control-length", lambda camera: camera.control(0x21, SET_CUR, 0x200, 0x200, b"\1")),
    ("probe-not-committed", stale_commit),
    ("class-request-refused", lambda camera: camera.set(BRIGHTNESS, 999)),
])
def test_what_a_driver_does_wrong_is_reported(tmp_path, rule, act):
    trace = tmp_path / "trace.jsonl"
    with webcam(options=("--trace", trace)) as camera:
        status_of(act, camera)
    reports = trace_of(trace, "mistake") + trace_of(trace, "notice")
    assert [report["rule"] for report in reports] == ([rule] if rule else [])


def test_the_button_comes_through_the_status_endpoint():
    with webcam({"at": {"frame": 1}, "button": "press", "for": "20ms"},
                camera={"sizes": "160x120"}) as camera:
        camera.set(EXPOSURE_MODE, 1)
        waiting = [camera.submit_in(3, 16) for _ in range(3)]
        camera.start().frames(3)
        assert [camera.reply(one).data for one in waiting[:2]] == [b"\2\1\0\1", b"\2\1\0\0"]
        assert camera.unlink(waiting[2]) == -104


def test_an_automatic_mode_tells_of_its_new_value():
    with webcam({"at": "attach", "light": {"temperature": 3000}}) as camera:
        camera.set(EXPOSURE_MODE, 1)
        camera.start().frames(12)
        assert camera.get(WHITE_BALANCE) == 3000
        status = camera.reply(camera.submit_in(3, 16)).data
        assert status == b"\1\2\0\x0a\0" + struct.pack("<H", 3000)
