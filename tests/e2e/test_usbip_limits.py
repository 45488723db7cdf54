"""A client that misbehaves loses its own connection, and costs nobody else anything."""

import contextlib
import random
import struct
import time

import pytest

from playing import start_small_stream
from program import descriptors, memory_kib, proc, serve, wait_until
from usbip_client import Camera, Connection, Disconnected, list_devices


@pytest.fixture(scope="module")
def server():
    with serve("--cameras", 3, "--scene", "color-bars") as running:
        yield running


def assert_closed(server, connection, reason):
    peer = "127.0.0.1:%d" % connection.socket.getsockname()[1]
    with pytest.raises(Disconnected):
        while True:
            connection.receive(1)
    wait_until(lambda: any(f"closed the connection from {peer}: " in line and reason in line
                           for line in server.log().splitlines()))


@pytest.mark.parametrize("greeting, reason", [
    (b"GET / HTTP/1.1\r\n\r\n", "not USB/IP"),
    (struct.pack(">HHI", 0x0106, 0x8005, 0), "version is 0x0106"),
    (struct.pack(">HHI", 0x0111, 0x8004, 0), "unknown USB/IP operation 0x8004")])
def test_a_bad_handshake_is_closed(server, greeting, reason):
    with Connection(server.port) as connection:
        connection.send(greeting)
        assert_closed(server, connection, reason)


BAD_MESSAGES = {
    "unknown USB/IP command": lambda c: struct.pack(">I44x", 9),
    "a reply came": lambda c: struct.pack(">I44x", 3),
    "no endpoint 16": lambda c: c.submit_message(16, 1, 0),
    "direction 2": lambda c: c.submit_message(0, 2, 0),
    "4294967295 bytes in one transfer": lambda c: c.submit_message(1, 1, 0xFFFFFFFF, 1),
    "65537 bytes in one transfer": lambda c: c.submit_message(0, 0, 65537),
    "1025 packets in one transfer": lambda c: c.submit_message(1, 1, 0, 1025),
    "4294967294 packets in one transfer": lambda c: c.submit_message(1, 1, 0, -2),
}


@pytest.mark.parametrize("reason", BAD_MESSAGES)
def test_a_bad_message_is_closed_after_the_replies_before_it(server, reason):
    with Camera(server.port) as camera:
        camera.send(camera.control_message(0xC0, 3, 0, 0x5F, length=1)
                    + BAD_MESSAGES[reason](camera))
        assert camera.next_reply().data == b"\x04"
        assert_closed(server, camera, reason)


def test_too_many_pending_transfers_are_closed():
    with serve(clock="paced") as server, Camera(server.port) as camera:
        with contextlib.suppress(Disconnected):
            camera.send(b"".join([camera.iso_message(1000, 0) for _ in range(60)]
                                 + [camera.iso_message(1, 0) for _ in range(300)]))
        assert_closed(server, camera, "257 transfers are pending")


def test_idle_connections_cannot_keep_a_host_out(server):
    with contextlib.ExitStack() as stack:
        idle = [stack.enter_context(Connection(server.port)) for _ in range(300)]
        assert len(list_devices(server.port)) == 3
        assert_closed(server, idle[0], "")


def flood(camera):
    """Asks for long transfers and reads none, until the server takes no more."""
    camera.socket.settimeout(0.2)
    message = camera.iso_message(1024)
    with pytest.raises(TimeoutError):
        for _ in range(100_000):
            camera.socket.sendall(message)


def test_other_clients_cost_a_camera_no_byte():
    def stream(disturb):
        with serve("--cameras", 3, "--scene", "bouncing-ball") as server, \
                Camera(server.port) as camera, Camera(server.port, "1-3") as deaf:
            start_small_stream(camera)
            packets = camera.packets(100)
            if disturb:
                start_small_stream(deaf)
                before = memory_kib(server)
                flood(deaf)
                assert memory_kib(server) - before < 32 << 10
            for seed in range(5):
                with Camera(server.port, "1-2") as vanishing:
                    if disturb:
                        vanishing.send(random.Random(seed).randbytes(100) if seed % 2
                                       else vanishing.iso_message()[:-5])
                packets += camera.packets(64)
            return packets

    assert stream(disturb=True) == stream(disturb=False)


def test_the_camera_of_a_flooder_that_left_is_free_again(server):
    with Camera(server.port) as camera:
        start_small_stream(camera)
        flood(camera)
    with Camera(server.port) as camera:
        assert camera.read(0x5F) == 4


def test_an_idle_server_sleeps_and_holds_no_spare_descriptor():
    with serve("--scene", "color-bars", clock="paced") as server:
        def wakeups():
            return [line for task in proc(server, "task").iterdir()
                    for line in (task / "status").read_text().splitlines() if "ctxt" in line]

        def asleep():
            before = wakeups()
            time.sleep(0.2)
            return wakeups() == before

        with Camera(server.port) as camera:
            camera.iso(4)
            wait_until(asleep)
            with_a_host = descriptors(server)
        for _ in range(20):
            with Camera(server.port) as camera:
                camera.unlink(camera.submit_iso())
        wait_until(lambda: descriptors(server) < with_a_host)
        wait_until(asleep)
