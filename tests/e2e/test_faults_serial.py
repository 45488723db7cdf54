"""Each fault of the serial camera, as pyserial sees it.

Replies come in order, so a command had no answer if the next thing read is a later one's.
"""

import contextlib
import subprocess

import pytest

from playing import scenario_file
from serial_client import (ACK, BARS, GET_PICTURE, INITIAL, JPEG, LUMA, PACKAGE_SIZE, SNAPSHOT,
                           SYNC, Client, bar_error, djpeg, frame, raw_pixels, serial_camera)

RESET, UNKNOWN = 0x08, 0x1F
SMALL_JPEG = (INITIAL, 0, JPEG, 0, 3)


@contextlib.contextmanager
def faulty(name, *later, at="attach", **keys):
    timeline = [{"at": at, "fault": name, **keys}, *later]
    with scenario_file(*timeline, camera={"bridge": "ov528"}, scene="color-bars",
                       expect={"faults_fired": {"min": 1}}) as path:
        with serial_camera(path) as running, Client(running.port) as client:
            yield client
            assert running.stop() == 0 and "PASS" in running.log(), running.log()


def nothing_came(client):
    return client.ask(UNKNOWN) == 0x0D


def power_cycle(after):
    return {"at": {"requests": after}, "fault": "brown-out"}


def package(client, number, length=64):
    client.send(ACK, 0, 0, number)
    return client.read(length)


def verifies(data):
    return sum(data[:-2]) % 256 == data[-2]


def test_slow_sync():
    with faulty("slow-sync") as client:
        client.line.write(frame(SYNC) * 25 + frame(UNKNOWN))
        assert nothing_came(client.sync())


def test_cannot_sync():
    with faulty("cannot-sync", power_cycle(after=70)) as client:
        client.line.write((frame(SYNC) + frame(RESET, 0, 0, 0, 0xFF)) * 35)
        assert nothing_came(client.sync())


def test_rate_locked():
    with faulty("rate-locked", at={"requests": 2}) as client:
        client.sync().command(*SMALL_JPEG)
        client.line.baudrate = 9600
        client.line.timeout = 0.3
        client.send(SYNC)
        assert client.line.read(1) == b""


def test_header_error_lock():
    with faulty("header-error-lock", when="interrupted") as client:
        client.sync().command(*SMALL_JPEG)
        client.line.write(frame(INITIAL)[:3] + frame(SYNC))
        assert client.read(6)[1::3] == b"\x0f\xf0"
        assert [client.ask(SYNC), client.ask(*SMALL_JPEG), client.ask(RESET, 1)] == [0xF0] * 3
        client.command(RESET, 1, 0, 0, 0xFF)
        client.command(*SMALL_JPEG)


def test_initial_refused():
    with faulty("initial-refused", count=2) as client:
        client.sync()
        assert [client.ask(*SMALL_JPEG) for _ in range(3)] == [0xF0, 0xF0, None]


def test_command_swallowed():
    with faulty("command-swallowed") as client:
        client.send(SYNC)
        client.read(12)
        client.send(*SMALL_JPEG)
        assert djpeg(client.jpeg()).shape == (480, 640, 3)
        client.sync().command(*SMALL_JPEG)


def test_wrong_ack():
    with faulty("wrong-ack") as client:
        client.sync().command(SNAPSHOT)
        client.send(GET_PICTURE, 1)
        assert client.read(6)[:3] == bytes([0xAA, ACK, RESET])
        assert nothing_came(client)
        assert bar_error(djpeg(client.jpeg(1))) <= 20


def test_not_ready():
    with faulty("not-ready", at={"frame": 1}, count=2) as client:
        first = client.sync().raw()
        assert [client.ask(GET_PICTURE, 2) for _ in range(2)] == [0x0F] * 2
        assert client.raw() == first


def test_no_packages():
    with faulty("no-packages") as client:
        assert client.sync().announce(5) > 1000
        client.send(ACK, 0, 0, 0)
        assert nothing_came(client)


def test_truncated_jpeg():
    with faulty("truncated-jpeg", package=2) as client:
        client.sync().announce(5)
        assert all(verifies(package(client, number)) for number in range(3))
        client.send(ACK, 0, 0, 3)
        assert nothing_came(client)


@pytest.mark.parametrize("keys, again", [({"count": 1}, True), ({}, False)])
def test_checksum_mismatch(keys, again):
    with faulty("checksum-mismatch", package=1, **keys) as client:
        client.sync().announce(5)
        assert [verifies(package(client, n)) for n in (0, 1, 1, 2)] == [True, False, again, True]


def test_short_package():
    with faulty("short-package", package=0, bytes=5, count=1) as client:
        client.sync().announce(5)
        short, whole = package(client, 0, 59), package(client, 0)
        assert verifies(whole) and short[:4] + short[-2:] == whole[:4] + whole[-2:]
        assert nothing_came(client)


def test_missing_eoi():
    with faulty("missing-eoi", count=1) as client:
        cut, whole = client.sync().jpeg(), client.jpeg()
    assert cut == whole[:-4]
    assert b"Premature end" in subprocess.run(["djpeg"], input=cut, capture_output=True).stderr


def test_corrupt_jpeg():
    with faulty("corrupt-jpeg", count=1, bytes=3) as client:
        damaged, whole = client.sync().jpeg(), client.jpeg()
    changed = [place for place, pair in enumerate(zip(damaged, whole)) if pair[0] != pair[1]]
    assert len(damaged) == len(whole) and len(changed) == 3
    assert whole.index(b"\xff\xda") < min(changed)


def test_asleep():
    with faulty("asleep", at={"requests": 3}, idle="0ms", count=1) as client:
        client.sync().command(*SMALL_JPEG)
        client.line.write(frame(PACKAGE_SIZE, 8, 64) * 3)
        assert djpeg(client.sync().jpeg()).shape == (128, 160, 3)


def test_hung():
    with faulty("hung", power_cycle(after=6), at={"requests": 3}, idle="0ms") as client:
        client.sync().command(*SMALL_JPEG)
        client.line.write(frame(SYNC) + frame(RESET, 0, 0, 0, 0xFF) + frame(SYNC))
        assert djpeg(client.sync().jpeg()).shape == (480, 640, 3)


@pytest.mark.parametrize("look, origin", [("dark", 0), ("washed-out", 255)])
def test_bad_exposure(look, origin):
    with faulty("bad-exposure", look=look, settles="10min") as client:
        bars = raw_pixels(client.sync().raw(), 3, 160, 120)[60, 10::20, 0]
        assert abs(bars - (origin + (BARS @ LUMA - origin) / 4)).max() <= 2
        client.command(SNAPSHOT, 1, *(30 * 600).to_bytes(2, "little"))
        assert bar_error(raw_pixels(client.raw(1), 3, 160, 120), grey=True) <= 2
