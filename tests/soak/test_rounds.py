"""Round after round of attach, stream, unlink and detach leaves nothing behind."""

import socket
import struct

from playing import playing
from program import descriptors, wait_until
from soaking import LONG, assert_flat, start_tiny_stream, usage
from usbip_client import UNLINKED, Camera

ROUNDS = 10_000 if LONG else 60


def one_round(port, number):
    with Camera(port) as camera:
        start_tiny_stream(camera)
        assert camera.frames(1)
        # The scenario holds this request for ever, so its unlink always finds it pending.
        hung = camera.submit_control(0xC0, 3, 0, 0x5E, length=1)
        transfers = [camera.submit_iso(32, 129) for _ in range(3)]
        assert camera.unlink(hung) == UNLINKED
        assert {camera.unlink(transfer) for transfer in transfers} <= {0, UNLINKED}
        # Hosts leave in good order, with transfers in flight, or by resetting the connection.
        if number % 3 == 0:
            camera.stop_stream()
        else:
            camera.submit_iso(32, 129)
        if number % 3 == 2:
            camera.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))


def test_rounds():
    with playing({"at": "attach", "fault": "control-timeout", "register": "0x5e"},
                 expect={"attaches": ROUNDS + 10, "driver_mistakes": 0}) as server:
        samples = []
        for number in range(ROUNDS):
            one_round(server.port, number)
            if (number + 1) % (ROUNDS // 10) == 0:
                # The import waits until the last host is gone.
                with Camera(server.port):
                    wait_until(lambda: not samples or descriptors(server) <= samples[0][1])
                    samples.append(usage(server))
        assert_flat(samples, f"{ROUNDS} rounds")
        server.stop()
        assert "PASS" in server.log()
