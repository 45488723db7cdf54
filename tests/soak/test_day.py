"""A day of stream time loses no frame, keeps its rate, and grows nothing."""

import json
import struct

import numpy as np

from playing import playing
from program import ovcam
from soaking import LONG, assert_flat, start_tiny_stream, usage
from usbip_client import Camera, frames_of

SECONDS = 24 * 3600 if LONG else 240
CHECKS = 24
SIZE = 129


def count_eofs(camera, seconds):
    """Streams without a Python object for each packet, which would take hours."""
    request = bytearray(camera.iso_message(1000, SIZE))
    count = 0
    for second in range(seconds + 1):
        # One transfer ahead, so that both ends work at once.
        if second < seconds:
            camera.seqnum += 1
            struct.pack_into(">I", request, 4, camera.seqnum % 2**32)
            camera.send(request)
        if second > 0:
            status, length, errors = struct.unpack(">20xiI8xI8x", camera.receive(48))
            assert (status, errors) == (0, 0)
            packets = np.frombuffer(camera.receive(length + 16_000), np.uint8, length)
            packets = packets.reshape(-1, SIZE)
            flagged = packets[packets[:, 8] & 0x88 == 0x88]
            count += np.count_nonzero(~flagged[:, :8].any(axis=1))
    camera.seqnum %= 2**32
    return count


def check_stamps(camera, first, path):
    """Decodes a second, whose first EOF ends frame `first`. Returns its number of EOFs."""
    frames = frames_of(camera.packets(1000))
    path.write_bytes(b"".join(frames))
    report = json.loads(ovcam("verify", path, "--json").stdout)
    assert report["frames"] >= 14 and report["last"] == first + 14
    return 15


def test_a_day(tmp_path):
    with playing(expect={"frames_skipped": 0, "driver_mistakes": 0}) as server, \
            Camera(server.port) as camera:
        start_tiny_stream(camera)
        frames = count_eofs(camera, 1)
        before = frames
        camera.seqnum = 2**32 - 5
        samples = []
        for check in range(1, CHECKS + 1):
            frames += count_eofs(camera, SECONDS // CHECKS - 1)
            frames += check_stamps(camera, frames, tmp_path / "frames")
            assert frames - before == 15 * check * SECONDS // CHECKS
            samples.append(usage(server))
        assert_flat(samples, f"{SECONDS} s of stream, {frames} frames")
        server.stop()
        assert "PASS" in server.log()
