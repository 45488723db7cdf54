"""--trace to a disk that falls further behind than the program will buffer."""

import json
import os

from playing import clean, playing, start_small_stream
from program import wait_until
from usbip_client import Camera


def test_a_disk_that_takes_nothing_is_announced_and_costs_the_stream_nothing(tmp_path):
    path = tmp_path / "pipe"
    os.mkfifo(path)
    with open(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as unread, \
            playing(options=("--trace", path), status=1) as server, Camera(server.port) as camera:
        start_small_stream(camera)

        def is_losing():
            camera.send(camera.control_message(0xC0, 3, 0, 0x50, length=1) * 1000)
            camera.receive(49 * 1000)
            return "is losing records: the disk is too slow; the stream goes on" in server.log()

        wait_until(is_losing)
        assert camera.packets(640) == clean()
        assert json.loads(unread.readline())["event"] == "attach"
        unread.close()
