"""Faults of the serial line and its adapter, as pyserial sees them."""

import contextlib
import json
import os
import select
import time

import pytest
import serial

from control_client import Api
from playing import scenario_file
from serial_client import ACK, INITIAL, JPEG, NAK, PACKAGE_SIZE, SYNC, Client, frame, serial_camera

UNKNOWN = 0x1F
SMALL_JPEG = (INITIAL, 0, JPEG, 0, 3)
GREY_80_60 = (INITIAL, 0, 3, 1, 0)
AFTER_HANDSHAKE = {"requests": 2}


@contextlib.contextmanager
def camera(*timeline, arguments=(), clock="fast", **keys):
    with scenario_file(*timeline, camera={"bridge": "ov528", **keys}, scene="color-bars") as path:
        with serial_camera(path, *arguments, clock=clock) as running:
            yield running


def raw_picture(*timeline, extra=0):
    """All that follows the Data reply, which a last command shows to be all."""
    with camera(*timeline) as running, Client(running.port) as client:
        client.sync().command(*GREY_80_60)
        data = client.read(client.announce(2) + extra)
        assert client.ask(UNKNOWN) == 0x0D
        return data


@pytest.fixture(scope="module")
def clean():
    return raw_picture()


def in_picture(fault, **keys):
    return {"at": "attach", "fault": fault, "only": "pictures", **keys}


def test_corrupt_bytes(clean):
    expected = bytearray(clean)
    expected[100] ^= 0x81
    assert raw_picture(in_picture("corrupt-bytes", skip=100, mask=0x81)) == expected


def test_drop_bytes(clean):
    damaged = raw_picture(in_picture("drop-bytes", skip=5, count=7), extra=-7)
    assert damaged == clean[:5] + clean[12:]


def test_insert_bytes(clean):
    damaged = raw_picture(in_picture("insert-bytes", skip=9, value=[1, 2, 3]), extra=3)
    assert damaged == clean[:9] + bytes([1, 2, 3]) + clean[9:]


def test_random_noise_repeats_with_its_seed(clean):
    first, again, other = (raw_picture(in_picture("corrupt-bytes", probability=0.01, seed=seed))
                           for seed in (1, 1, 2))
    assert first == again != other
    assert 20 < sum(one != two for one, two in zip(first, clean)) < 80


def test_a_reply_is_damaged():
    with camera({"at": "attach", "fault": "corrupt-bytes", "mask": 0xFF}) as running:
        with Client(running.port) as client:
            client.send(SYNC)
            assert client.read(12)[:3] == bytes([0x55, ACK, SYNC])


def towards_camera(fault, **keys):
    return {"at": AFTER_HANDSHAKE, "fault": fault, "direction": "to-camera", **keys}


@pytest.mark.parametrize("entry, code", [
    (towards_camera("corrupt-bytes", skip=1, mask=0x1E), 0x0D),  # no such command
    (towards_camera("insert-bytes", skip=3, value=0x55), 0x09),  # no such colour
], ids=["corrupt", "insert"])
def test_a_command_is_damaged(entry, code):
    with camera(entry) as running, Client(running.port) as client:
        assert client.sync().ask(*SMALL_JPEG) == code
        assert client.ask(*SMALL_JPEG) is None


def test_a_command_is_lost():
    with camera(towards_camera("drop-bytes", count=6)) as running, Client(running.port) as client:
        client.sync().send(*SMALL_JPEG)
        assert client.ask(UNKNOWN) == 0x0D


def test_both_directions_share_one_count():
    entry = towards_camera("corrupt-bytes", direction="both", skip=5, count=2, mask=1)
    with camera(entry) as running, Client(running.port) as client:
        client.sync().send(*SMALL_JPEG)
        assert client.read(6)[:3] == bytes([0xAB, NAK, 0])  # the size has changed too


def test_late_reply():
    entry = {"at": AFTER_HANDSHAKE, "fault": "late-reply", "delay": "300ms", "count": 1}
    with camera(entry) as running, Client(running.port) as client:
        client.sync()
        start = time.monotonic()
        client.command(*SMALL_JPEG)
        assert time.monotonic() - start >= 0.3


def reopened(port):
    """A client that has shaken hands, as soon as the port lets one."""
    deadline = time.monotonic() + 60
    while True:
        try:
            return Client(port).sync()
        except (serial.SerialException, OSError):
            assert time.monotonic() < deadline
            time.sleep(0.02)


@pytest.mark.parametrize("arguments", [(), ("--listen", "0")], ids=["terminal", "tcp"])
@pytest.mark.parametrize("length", [{"for": "200ms"}, {"count": 1}], ids=["for", "count"])
def test_the_adapter_leaves_and_returns_under_its_name(arguments, length):
    with camera({"at": {"requests": 4}, "fault": "unplug", **length},
                arguments=arguments) as running:
        with Client(running.port) as first:
            first.sync().command(*GREY_80_60)
            with pytest.raises(serial.SerialException):
                first.command(UNKNOWN)
            # The camera has its own power, and so its settings.
            with reopened(running.port) as second:
                assert len(second.raw()) == 80 * 60
        assert running.stop() == 0
    assert arguments or not os.path.lexists(os.path.dirname(running.port))


def test_a_live_unplug_reaches_an_idle_client(tmp_path):
    link = tmp_path / "port"
    with camera(arguments=("--link", link, "--control", "127.0.0.1:0")) as running:
        api = Api(running.read_line())
        with Client(link) as client:
            client.sync()
            api.post({"fault": "unplug"})
            with pytest.raises(serial.SerialException):
                client.read(1)
        assert not os.path.lexists(link)
        api.post({"clear": "unplug"})
        reopened(link).line.close()


def one_read(client):
    assert select.select([client.line], [], [], 60)[0]
    return os.read(client.line.fileno(), 4096)


def open_transfer(client):
    client.sync().command(*SMALL_JPEG)
    client.command(PACKAGE_SIZE, 8, 0, 1)
    client.announce(5)


@pytest.mark.parametrize("how", [{"arguments": ("--latency-timer", "30ms")},
                                 {"latency_timer": "30ms"}], ids=["option", "scenario"])
def test_a_latency_timer_gives_each_package_in_one_read(how):
    with camera(clock="paced", **how) as running, Client(running.port) as client:
        open_transfer(client)
        for number in range(3):
            client.send(ACK, 0, 0, number)
            assert len(one_read(client)) == 256


def test_a_picture_larger_than_the_adapters_buffer_comes_whole(clean):
    with camera(latency_timer="5ms") as running, Client(running.port) as client:
        client.sync().command(*GREY_80_60)
        assert client.raw() == clean


@pytest.mark.parametrize("clock, cause", [("paced", "--latency-timer 25ms"),
                                          ("fast", "--first-package-id")])
def test_a_package_that_is_asked_for_again_and_again_gets_a_notice(tmp_path, clock, cause):
    trace = tmp_path / "trace.jsonl"
    with camera(clock=clock, arguments=("--trace", trace)) as running:
        with Client(running.port) as client:
            open_transfer(client)
            client.line.write(frame(ACK) * 4 + frame(ACK, 0, 0, 1) * 6)
            client.read(10 * 256)
        assert running.stop() == 0
    events = [json.loads(line) for line in trace.read_text().splitlines()]
    [message] = [one["message"] for one in events if one.get("rule") == "package-repeated"]
    assert "package 1 " in message and cause in message
