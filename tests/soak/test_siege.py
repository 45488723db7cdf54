"""Many clients misbehave at once, within the limits and past them, while one host streams."""

import concurrent.futures
import contextlib
import random

import pytest

from playing import changed, playing, start_small_stream
from program import memory_kib
from soaking import LONG
from usbip_client import Camera, Client, Connection, Disconnected, Refused

CAMERAS = 32
PACKETS = 32 * (500 if LONG else 40)


def push(client, message):
    """Sends it until the server takes no more, and reads nothing."""
    client.socket.settimeout(0.3)
    with contextlib.suppress(TimeoutError, Disconnected):
        for _ in range(300):
            client.send(message)


def hoard_packets(camera):
    camera.power_up()
    camera.write_all("30=1E 50=00")
    camera.set_alternate(7)
    push(camera, camera.iso_message(1024, 1023))


ABUSES = (hoard_packets,
          hoard_packets,
          lambda camera: push(camera, camera.submit_message(1, 0, 65536, body=bytes(65536))),
          lambda camera: push(camera, camera.control_message(0x80, 6, 0x200, length=65535) * 100),
          lambda camera: camera.send(camera.iso_message(1024)[:-1]))


def come_and_go(port, until):
    chance = random.Random(1)
    for _ in range(20_000):
        if until.done():
            return
        with contextlib.suppress(Disconnected, Refused), Client(port, "1-2") as client:
            client.send(client.iso_message()[:chance.randrange(560)] + chance.randbytes(48))


@pytest.mark.parametrize("clock", ["paced", "fast"])
def test_the_host_loses_nothing_and_the_server_stays_under_200_mib(clock):
    with playing(cameras=CAMERAS, clock=clock) as server, Camera(server.port) as victim, \
            contextlib.ExitStack() as held, concurrent.futures.ThreadPoolExecutor(CAMERAS) as pool:
        start_small_stream(victim)
        abusers = [held.enter_context(Camera(server.port, f"1-{number}"))
                   for number in range(3, CAMERAS + 1)]
        for _ in range(250):
            held.enter_context(Connection(server.port)).send(b"\x01")
        stream = pool.submit(victim.packets, PACKETS)
        others = [pool.submit(ABUSES[index % len(ABUSES)], abuser)
                  for index, abuser in enumerate(abusers)]
        for task in others + [pool.submit(come_and_go, server.port, stream)]:
            task.result()
        assert changed(stream.result()) == []
        peak = memory_kib(server, "VmHWM")
        print(f"\n{CAMERAS} cameras under siege, {clock}: at most {peak >> 10} MiB")
        assert peak < 200 << 10

        held.close()
        for number in range(2, CAMERAS + 1):
            with Camera(server.port, f"1-{number}") as camera:
                assert camera.read(0x5F) == 4
