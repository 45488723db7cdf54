"""Entries for one camera, lists of cameras, and the triggers and ends that follow the host."""

import json
import time

import pytest

from playing import (EILSEQ, EPROTO, attached, changed, clean, playing, record, scenario_file,
                     span, start_small_stream, status_of, trace_of)
from program import ovcam
from serial_client import GET_PICTURE, INITIAL, Client as SerialClient, serial_camera
from usbip_client import Camera, list_devices

RESET, SUSPEND, RESUME = (0x23, 3, 4), (0x23, 3, 2), (0x23, 1, 2)
MIXED = [{"bridge": "ov511+"}, {"bridge": "uvc", "product": 7}]


def read_fails(camera):
    return status_of(camera.read, 0x5F) != 0


def test_control_error():
    with attached({"at": {"requests": 1}, "fault": "control-error", "count": 1},
                  {"at": {"requests": 3}, "fault": "control-error", "status": "EILSEQ",
                   "served": True, "count": 1}) as camera:
        assert (status_of(camera.write, 0x55, 1), camera.read(0x55)) == (EPROTO, 0)
        assert (status_of(camera.write, 0x55, 1), camera.read(0x55)) == (EILSEQ, 1)


def test_stream_delay():
    start = time.monotonic()
    late = record({"at": {"after_frame": 0}, "fault": "stream-delay", "delay": "150ms",
                   "jitter": "20ms", "count": 2})
    assert time.monotonic() - start >= 0.13
    assert late == clean()


@pytest.mark.parametrize("until, cure, others", [("reset", [RESET], [SUSPEND, RESUME]),
                                                 ("resume", [SUSPEND, RESUME], [RESET])])
def test_a_fault_lasts_until_the_host_cures_it(until, cure, others):
    with playing({"at": "attach", "fault": "control-error", "until": until}) as server, \
            Camera(server.port, configure=False) as camera:
        # The reset with which a host greets every device is no cure.
        camera.control(*RESET)
        for requests, fails in ((others, True), (cure, False)):
            assert read_fails(camera)
            for request in requests:
                camera.control(*request)
            assert read_fails(camera) == fails


def test_a_fault_lasts_until_the_host_leaves():
    with playing({"at": "attach", "fault": "control-stall", "until": "detach"}) as server:
        for fails in (True, False):
            with Camera(server.port, configure=False) as camera:
                assert read_fails(camera) == fails


def test_after_frame_acts_on_the_next_packet():
    packets = record({"at": {"after_frame": 1}, "fault": "drop-packets", "count": 1})
    assert changed(packets) == [span(1)[1] + 1]


def test_after_frame_on_a_serial_camera():
    with scenario_file({"at": {"after_frame": 0}, "fault": "not-ready"},
                       camera={"bridge": "ov528"}) as path:
        with serial_camera(path) as running, SerialClient(running.port) as client:
            client.sync().command(INITIAL, 0, 3, 1, 0)
            client.raw()
            assert client.ask(GET_PICTURE, 2) == 0x0F


def test_a_list_of_cameras_starts_from_the_common_keys():
    with playing(camera={"optics": "realistic"}, cameras=MIXED) as server:
        assert [one.product for one in list_devices(server.port)] == [0xA511, 7]
    with scenario_file({"at": "1s", "camera": "1-2", "fault": "error-bit", "until": "detach"},
                       camera={"optics": "realistic"}, cameras=MIXED) as path:
        printed = ovcam("check", "--print", path).stdout
        assert [one["optics"] for one in json.loads(printed)["cameras"]] == ["realistic"] * 2
        path.write_text(printed)
        assert ovcam("check", "--print", path).stdout == printed


def test_an_entry_is_for_one_camera():
    with playing({"at": "attach", "camera": "1-2", "fault": "control-stall"}, cameras=3) as server:
        for busid, fails in (("1-1", False), ("1-2", True), ("1-3", False)):
            with Camera(server.port, busid, configure=False) as camera:
                assert read_fails(camera) == fails


@pytest.mark.parametrize("entry, keys, message", [
    ({"camera": "1-3", "light": 1}, {"cameras": 2}, "the last is 1-2"),
    ({"fault": "error-bit"}, {"cameras": MIXED}, "give the entry a `camera`"),
    ({"fault": "error-bit", "camera": "1-1"}, {"cameras": MIXED}, "the ov511+ cannot have"),
    ({"fault": "control-stall", "register": 0x55}, {"cameras": MIXED}, "different chips"),
    ({"light": 1}, {"cameras": [{}, {"bridge": "ov528"}]}, "cannot share a scenario"),
    ({"light": 1}, {"cameras": []}, "at least one"),
    ({"fault": "hung", "until": "reset"}, {"camera": {"bridge": "ov528"}}, "needs a USB bridge"),
])
def test_what_cannot_be_is_refused(entry, keys, message):
    with scenario_file({"at": "1s", **entry}, **keys) as path:
        assert message in ovcam("check", path, status=2).stderr


@pytest.mark.parametrize("keys, option", [({"cameras": MIXED}, ("--cameras", 3)),
                                          ({"cameras": MIXED}, ("--bridge", "uvc")),
                                          ({"cameras": 2}, ("--cameras", 1))])
def test_an_option_cannot_take_a_named_camera_away(keys, option):
    with scenario_file({"at": "1s", "camera": "1-2", "light": 1}, **keys) as path:
        assert option[0] in ovcam("run", path, *option, "--", "true", status=2).stderr


def test_a_strike_names_its_request_or_packet(tmp_path):
    trace = tmp_path / "trace.jsonl"
    with attached({"at": "attach", "fault": "control-delay", "delay": "1ms", "register": 0x55,
                   "count": 1}, {"at": {"frame": 1}, "fault": "drop-eof", "count": 1},
                  options=("--trace", trace)) as camera:
        start_small_stream(camera)
        camera.packets(640)
    first, second = (one for one in trace_of(trace, "fault") if one["phase"] == "strike")
    assert {"name": "write", "address": 0x55, "type": 0x40}.items() <= first["request"].items()
    start, end = span(1)
    assert second["packet"] == {"number": end, "transfer": end // 32, "part": "eof", "frame": 1,
                                "index": end - start}


def test_a_slow_camera_gives_the_same_bytes_later():
    expected = clean()[:64]
    with attached(clock="paced", options=("--speed", "0.25")) as camera:
        start_small_stream(camera)
        start = time.monotonic()
        assert camera.packets(64) == expected
        assert time.monotonic() - start >= 4 * 0.064
