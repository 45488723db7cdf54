"""Faults of the control pipe, of the SCCB and of the device as a whole."""

import time

import pytest

from playing import EPIPE, EPROTO, attached, clean, playing, start_small_stream, status_of
from usbip_client import (NO_DEVICE, PATIENCE, UNLINKED, Camera, Client, Disconnected, Refused,
                          SccbError, frames_of, list_devices)

CUSTOM_ID, WIDTH, LED = 0x5F, 0x12, 0x55
ON_LED = {"write": LED}
IDLE, NO_ACKNOWLEDGE, TIMED_OUT = 1, 2, 4
BRIGHTNESS = 0x06


def test_control_stall():
    with attached({"at": ON_LED, "fault": "control-stall", "register": WIDTH, "count": 2}) as cam:
        cam.write(WIDTH, 1)
        cam.write(LED, 1)
        assert cam.read(CUSTOM_ID) == 4
        assert [status_of(cam.write, WIDTH, 2), status_of(cam.read, WIDTH)] == [EPIPE, EPIPE]
        assert cam.read(WIDTH) == 1


def test_request_chooses_the_transfers():
    with attached({"at": "attach", "fault": "control-stall", "request": "set-interface"},
                  {"at": "attach", "fault": "control-stall", "request": "write"}) as camera:
        assert [status_of(camera.descriptor, 1), status_of(camera.read, WIDTH),
                status_of(camera.write, WIDTH, 1), status_of(camera.set_alternate, 1)] == [
                    0, 0, EPIPE, EPIPE]


def test_control_timeout():
    with attached({"at": ON_LED, "fault": "control-timeout", "count": 1}) as camera:
        camera.write(WIDTH, 1)
        camera.write(LED, 1)
        hung = camera.submit_control(0x40, 2, 0, WIDTH, b"\x02")
        assert camera.unlink(hung) == UNLINKED
        assert camera.read(WIDTH) == 1


def test_control_delay():
    with attached({"at": ON_LED, "fault": "control-delay", "count": 1},
                  {"at": {"write": WIDTH}, "fault": "control-delay", "delay": "60s", "count": 1}
                  ) as camera:
        camera.write(LED, 1)
        began = time.monotonic()
        assert camera.read(CUSTOM_ID) == 4
        assert time.monotonic() - began >= 0.1
        camera.write(WIDTH, 1)
        assert camera.unlink(camera.submit_control(0x40, 2, 0, WIDTH, b"\x02")) == UNLINKED
        assert camera.read(WIDTH) == 2


def test_control_short_read():
    def custom_id():
        return camera.control(0xC0, 3, 0, CUSTOM_ID, length=1)

    with attached({"at": ON_LED, "fault": "control-short-read", "count": 1},
                  {"at": ON_LED, "fault": "control-short-read", "length": 8, "count": 1}) as camera:
        whole = camera.descriptor(1)
        assert custom_id() == b"\x04"
        camera.write(LED, 1)
        camera.write(WIDTH, 1)
        assert [custom_id(), custom_id()] == [b"", b"\x04"]
        assert [camera.descriptor(1), camera.descriptor(1)] == [whole[:8], whole]


def test_control_wrong_value():
    with attached({"at": ON_LED, "fault": "control-wrong-value", "count": 1},
                  {"at": ON_LED, "fault": "control-wrong-value", "request": "write", "count": 1,
                   "register": WIDTH, "value": 0x05, "mask": 0x0F}) as camera:
        assert camera.read(CUSTOM_ID) == 4
        camera.write(LED, 1)
        assert [camera.read(CUSTOM_ID), camera.read(CUSTOM_ID)] == [0xFB, 4]
        for written, kept in (0x22, 0x25), (0x22, 0x22):
            camera.write(WIDTH, written)
            assert camera.read(WIDTH) == kept


def write_cycle(camera, value, polls=10):
    """Launches one write to the sensor, and returns the bus's status after some polls."""
    camera.write_all(f"42={BRIGHTNESS:02x} 45={value:02x} 40=01")
    return [camera.read(0x40) for _ in range(polls)][-1]


def check_lost_cycles(fault, status):
    with attached({"at": ON_LED, "fault": fault, "count": 2}) as camera:
        camera.start_up()
        assert write_cycle(camera, 0x11) == IDLE
        camera.write(LED, 1)
        for _ in range(2):
            assert write_cycle(camera, 0x22) == status
            camera.write(0x40, 0x10)
        assert camera.sensor_read(BRIGHTNESS) == 0x11
        assert write_cycle(camera, 0x33) == IDLE
        assert camera.sensor_read(BRIGHTNESS) == 0x33


def test_sccb_nack():
    check_lost_cycles("sccb-nack", IDLE | NO_ACKNOWLEDGE)


def test_sccb_busy():
    check_lost_cycles("sccb-busy", 0)


def test_sccb_busy_lets_the_cycle_go_on_when_it_is_cleared():
    with attached({"at": ON_LED, "fault": "sccb-busy"},
                  {"at": {"write": 0x46}, "clear": "sccb-busy"}) as camera:
        camera.start_up()
        camera.write(LED, 1)
        assert write_cycle(camera, 0x22) == 0
        camera.write(0x46, 0)
        assert camera.read(0x40) == IDLE
        assert camera.sensor_read(BRIGHTNESS) == 0x22


def test_sccb_timeout():
    check_lost_cycles("sccb-timeout", IDLE | NO_ACKNOWLEDGE | TIMED_OUT)


def test_sccb_stale_data():
    with attached({"at": ON_LED, "fault": "sccb-stale-data", "count": 1}) as camera:
        camera.start_up()
        assert camera.sensor_read(0x1C) == 0x7F
        camera.write(LED, 1)
        assert [camera.sensor_read(0x1D), camera.sensor_read(0x1D)] == [0x7F, 0xA2]


def test_sensor_missing():
    with attached({"at": "200ms", "fault": "sensor-missing", "for": "400ms"}) as camera:
        start_small_stream(camera)
        assert camera.packets(192) == clean()[:192]
        camera.packets(108)
        assert not any(any(packet.data) for packet in camera.packets(300 - 1))
        with pytest.raises(SccbError, match="no acknowledge"):
            camera.sensor_read(0x1C)
        assert frames_of(camera.packets(256))
        assert camera.sensor_read(0x1C) == 0x7F


def test_sensor_wrong_id():
    def sensor_id():
        return camera.sensor_read(0x1C) << 8 | camera.sensor_read(0x1D)

    with attached({"at": ON_LED, "fault": "sensor-wrong-id", "count": 2}) as camera:
        camera.start_up()
        assert sensor_id() == 0x7FA2
        camera.write(LED, 1)
        assert camera.sensor_read(0x15) == 0x01
        assert [sensor_id(), sensor_id()] == [0x1234, 0x7FA2]


def test_unplug():
    with playing({"at": "100ms", "fault": "unplug"}) as server:
        with Camera(server.port) as camera:
            start_small_stream(camera)
            packets = camera.packets(128)
            assert packets[:100] == clean()[:100]
            assert {(packet.data, packet.status) for packet in packets[100:]} == {(b"", EPROTO)}
            with pytest.raises(Disconnected):
                camera.iso()
        assert list_devices(server.port) == []
        with pytest.raises(Refused) as refusal:
            Client(server.port)
        assert refusal.value.status == NO_DEVICE


@pytest.mark.parametrize("lasts, least_gone", [({"for": "150ms"}, 0.15), ({"count": 1}, 0)])
def test_an_unplugged_camera_returns_powered_on(lasts, least_gone):
    with playing({"at": ON_LED, "fault": "unplug", **lasts}) as server:
        with Camera(server.port) as camera:
            began = time.monotonic()
            camera.write(LED, 1)
            with pytest.raises(Disconnected):
                camera.read(LED)
        while not list_devices(server.port):
            assert time.monotonic() - began < PATIENCE
            time.sleep(0.01)
        assert time.monotonic() - began >= least_gone
        with Camera(server.port) as camera:
            assert camera.read(LED) == 0


def test_patch_descriptor():
    with attached({"at": ON_LED, "fault": "patch-descriptor", "count": 2}) as camera:
        device, configuration = camera.descriptor(1), camera.descriptor(2)
        camera.write(LED, 1)
        patched = device[:12] + b"\x99" + device[13:]
        assert camera.descriptor(2) == configuration
        assert [camera.descriptor(1, 13), camera.descriptor(1), camera.descriptor(1)] == [
            patched[:13], patched, device]


def test_a_patch_shows_in_the_list_and_the_import_record():
    with playing({"at": "attach", "fault": "patch-descriptor", "offset": 10, "value": [0x34, 0x12]},
                 {"at": "0s", "fault": "patch-descriptor", "descriptor": "interface", "offset": 5,
                  "value": 0x0E}) as server:
        for _ in range(2):
            [listed] = list_devices(server.port)
            assert (listed.product, listed.interfaces[0][0]) == (0x1234, 0x0E)
            with Client(server.port) as client:
                assert client.record.product == 0x1234
                assert client.descriptor(1)[10:12] == b"\x34\x12"


@pytest.mark.parametrize("descriptor", ["endpoint", "interface"])
def test_a_patch_removes_a_descriptor_and_corrects_the_counts(descriptor):
    with attached({"at": ON_LED, "fault": "patch-descriptor", "descriptor": descriptor,
                   "alternate": 3, "remove": True}) as camera:
        expected = bytearray(camera.descriptor(2))
        camera.write(LED, 1)
        interface = 9 + 3 * 16
        expected[interface + 4] = 0
        del expected[interface + 9 * (descriptor == "endpoint"):interface + 16]
        expected[2] = len(expected)
        assert camera.descriptor(2) == expected
        assert camera.descriptor(2, 9) == expected[:9]


@pytest.mark.parametrize("length", [0, 1, 255])
def test_a_broken_chain_of_descriptors_leaves_usbip_valid(length):
    patch = {"at": "attach", "fault": "patch-descriptor", "descriptor": "interface"}
    with playing({**patch, "alternate": 0, "offset": 0, "value": length},
                 {**patch, "remove": True}) as server:
        assert len(list_devices(server.port)) == 1
        with Client(server.port) as client:
            assert client.descriptor(2)[9] == length
