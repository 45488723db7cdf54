"""The pseudo-terminal and the TCP port, with good clients and bad."""

import fcntl
import os
import random
import re
import signal
import socket
import termios
import time

import pytest

from playing import trace_of
from program import descriptors, memory_kib, ovcam, proc, wait_until
from serial_client import (BAUDRATE, DATA, GET_PICTURE, INITIAL, JPEG, SNAPSHOT, SYNC, Client,
                           bar_error, djpeg, frame, raw_pixels, serial_camera)

TRANSPORTS = pytest.mark.parametrize("transport", [[], ["--listen", "0"]], ids=["pty", "tcp"])
ANSWER_END = frame(SYNC)


def read_exactly(descriptor, count):
    data = b""
    while len(data) < count:
        data += os.read(descriptor, count - len(data))
    return data


def connect(running):
    host, _, port = running.port.removeprefix("socket://").partition(":")
    assert host == "127.0.0.1"
    return socket.create_connection((host, int(port)), timeout=60)


def recover(client):
    """Sends one SYNC, and returns what was on its way before the answer."""
    # Noise may hold a SYNC too, so the NAK to Data marks the answer to this one.
    client.line.write(frame(SYNC) + frame(DATA))
    client.line.timeout, data = 0.02, bytearray()

    def answered():
        data.extend(client.line.read(1 << 20))
        return re.fullmatch(b"\xaa\x0e\r.\0\0\xaa\r\0{4}\xaa\x0f\0.\x06\0", data[-18:], re.S)

    wait_until(answered)
    client.line.timeout = 60
    return data[:-18]


def rests(running):
    """Whether every thread sleeps for a while, without waking once."""
    def threads():
        return [line for task in sorted(proc(running, "task").iterdir())
                for line in task.joinpath("status").read_text().splitlines()
                if re.match("State|.*ctxt_switches", line)]

    before = threads()
    time.sleep(0.25)
    return threads() == before and not any("running" in line for line in before)


def has_small_bars(client):
    client.command(INITIAL, 0, JPEG, 0, 3)
    return bar_error(djpeg(client.jpeg())) <= 20


def test_the_terminal_is_raw_for_a_client_that_sets_nothing():
    with serial_camera("--scene", "noise") as running:
        port = os.open(running.port, os.O_RDWR | os.O_NOCTTY)
        assert termios.tcgetattr(port)[5] == termios.B115200
        # The package size holds a line feed, and the picture the control characters.
        os.write(port, frame(SYNC) + frame(0x06, 8, 0x0A) + frame(INITIAL, 0, 3, 7)
                 + frame(SNAPSHOT, 1) + frame(GET_PICTURE, 1))
        data = read_exactly(port, 42 + 640 * 480)
        os.close(port)
        with Client(running.port) as client:
            client.command(0x06, 8, 64)
            assert data[12:15] == b"\xaa\x0e\x06" and data[42:] == client.raw(1)
    assert {0x03, 0x0A, 0x0D, 0x11, 0x13} <= set(data)


@TRANSPORTS
def test_capture_takes_the_port_as_it_is_printed(transport, tmp_path):
    with serial_camera("--scene", "color-bars", *transport) as running:
        ovcam("capture", "--from", running.port, "-o", tmp_path / "there.png")
        wait_until(lambda: f"ovcam capture --from {running.port} -o" in running.log())
    ovcam("capture", "--dialect", "c328", "--scene", "color-bars", "-o", tmp_path / "here.png")
    assert (tmp_path / "there.png").read_bytes() == (tmp_path / "here.png").read_bytes()


@TRANSPORTS
def test_it_keeps_its_state_while_clients_come_and_go(transport):
    with serial_camera("--scene", "color-bars", *transport) as running:
        with Client(running.port) as client:
            client.sync().command(INITIAL, 0, JPEG, 0, 3)
            first = client.jpeg()
        before = descriptors(running)
        for _ in range(3 if transport else 20):
            with Client(running.port) as client:
                assert client.sync().jpeg() == first
        assert descriptors(running) <= before + 1


def test_the_next_client_gets_nothing_of_the_last_one(tmp_path):
    trace = tmp_path / "trace.jsonl"
    with serial_camera("--trace", trace) as running:
        port = os.open(running.port, os.O_RDWR | os.O_NOCTTY)
        fcntl.ioctl(port, termios.TIOCEXCL)
        os.write(port, frame(SYNC) + frame(INITIAL, 0, 6, 7) + frame(GET_PICTURE, 2) + b"\xaa\x01")
        os.close(port)
        wait_until(lambda: '"detach"' in trace.read_text())
        port = os.open(running.port, os.O_RDWR | os.O_NOCTTY)
        exclusive = 0x80045440  # TIOCGEXCL
        assert fcntl.ioctl(port, exclusive, bytes(4)) == bytes(4)
        os.write(port, frame(SYNC))
        assert read_exactly(port, 12)[6:] == ANSWER_END
        os.close(port)


def test_the_link_lives_as_long_as_the_camera(tmp_path):
    link = tmp_path / "camera"
    with serial_camera("--link", link, "--cameras", 2) as running:
        assert [running.port, running.read_line()] == [str(link), f"serial port {link}-2"]
        assert "a running camera" in ovcam("serial", "--link", link, status=2).stderr
        for name in (link, f"{link}-2"):
            with Client(name) as client:
                client.sync()
    assert list(tmp_path.iterdir()) == []


def test_a_link_left_by_a_killed_camera_is_replaced_but_no_file(tmp_path):
    link = tmp_path / "camera"
    with serial_camera("--link", link, status=-signal.SIGKILL) as running:
        running.stop(signal.SIGKILL)
    assert link.is_symlink()
    with serial_camera("--link", link), Client(link) as client:
        client.sync()
    link.write_text("mine")
    assert "another path" in ovcam("serial", "--link", link, status=2).stderr
    assert link.read_text() == "mine"


def test_a_new_connection_replaces_the_old_and_a_half_closed_one_gets_its_replies():
    with serial_camera("--listen", "127.0.0.1:0", clock="paced") as running:
        with connect(running) as old, connect(running) as new:
            assert old.recv(1) == b""
            new.sendall(frame(SYNC) + frame(INITIAL, 0, 1, 1) + frame(GET_PICTURE, 2))
            new.shutdown(socket.SHUT_WR)
            assert len(new.makefile("rb").read()) == 30 + 1200


@pytest.mark.parametrize("options, baud, seconds", [
    ([], 230400, 9600 * 10 / 230400),
    (["--listen", "0", "--baud", "460800"], 9600, 9600 * 10 / 460800),
    (["--listen", "0", "--bus", "4-wire", "--baud", "1000000"], 9600, 9600 * 8 / 1e6),
])
def test_output_is_paced_at_the_rate(tmp_path, options, baud, seconds):
    trace = tmp_path / "trace.jsonl"
    options = ["--scene", "color-bars", "--trace", trace, *options]
    with serial_camera(*options, clock="paced") as running:
        with Client(running.port, baud) as client:
            client.sync().command(INITIAL, 0, 6, 1)
            start = time.monotonic()
            data = client.raw()
            # A loaded machine only makes it later, so the trace shows that it is no slower.
            assert time.monotonic() - start >= 0.15 + seconds - 0.005
    assert bar_error(raw_pixels(data, 6, 80, 60)) <= 20
    began = next(line for line in trace_of(trace, "serial") if line.get("name") == "raw picture")
    assert trace_of(trace, "frame")[0]["time_ms"] - began["time_ms"] == pytest.approx(
        seconds * 1000, abs=1)


def test_the_fast_clock_does_not_wait():
    with serial_camera() as running, Client(running.port) as client:
        client.sync().command(BAUDRATE, 0xFF, 0xFF)
        assert len(client.raw()) == 19200  # an hour at 56 baud


@TRANSPORTS
@pytest.mark.parametrize("clock", ["fast", "paced"])
def test_noise_and_half_a_command_leave_it_ready(transport, clock):
    noise = random.Random(5).randbytes(200_000)
    with serial_camera("--scene", "color-bars", *transport, clock=clock) as running:
        with Client(running.port, 921600) as client:
            client.sync().line.write(noise + frame(INITIAL)[:4])
            recover(client)
            assert has_small_bars(client)


@TRANSPORTS
def test_a_client_that_never_reads_costs_little_and_leaves_it_ready(transport):
    with serial_camera("--scene", "color-bars", *transport) as running:
        with Client(running.port) as client:
            client.sync().command(INITIAL, 0, 6, 7)
            client.raw()
            before = memory_kib(running)
            client.line.write(frame(GET_PICTURE, 2) * 50_000)  # 30 GB of pictures
            wait_until(lambda: rests(running))
            assert len(recover(client)) < 10_000_000  # the kernel holds some too
            assert memory_kib(running, "VmHWM") - before < 32_000
            assert has_small_bars(client)


def test_a_flush_also_drops_what_the_terminal_had_no_room_for():
    with serial_camera() as running, Client(running.port) as client:
        client.sync().command(INITIAL, 0, 6, 7)
        client.send(GET_PICTURE, 2)
        wait_until(lambda: client.line.in_waiting > 4000 and rests(running))
        client.line.reset_input_buffer()
        client.send(0x1F)
        assert len(client.line.read_until(b"\xaa\x0f\x00\x03\x0d\x00")) < 30_000


@TRANSPORTS
def test_an_idle_camera_never_wakes(transport):
    with serial_camera(*transport, clock="paced") as running:
        wait_until(lambda: rests(running))
        with Client(running.port) as client:
            client.sync().announce(5)
            wait_until(lambda: rests(running))
        wait_until(lambda: rests(running))
