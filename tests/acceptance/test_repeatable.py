"""The same scenario and seed give the same bytes, however the machine and the host behave."""

import concurrent.futures
import functools
import random
import signal
import time

import pytest

from playing import changed, playing, record, start_small_stream, trace_of
from usbip_client import Camera, frames_of

TIMELINE = (
    {"at": "0s", "fault": "corrupt-packets", "probability": 0.02},
    {"at": "attach", "fault": "sccb-nack", "probability": 0.03},
    {"at": {"frame": 1}, "fault": "dead-pixels", "for": "200ms"},
    {"at": "200ms", "scene": {"source": "noise", "cell": 16}, "fade": "150ms"},
    {"at": "300ms", "light": {"level": 0.5, "flicker": 50}},
    {"at": "350ms", "button": "press", "for": "50ms"},
    {"at": "400ms", "fault": "reorder-packets", "probability": 0.1, "for": "100ms"})


@functools.cache
def run(clock="fast", seed=7, cameras=1, disturbed=False):
    """Each camera's packets. A disturbed server is frozen again and again, as on a busy machine."""
    def stream(index):
        with Camera(server.port, f"1-{index + 1}") as camera:
            start_small_stream(camera)
            return camera.packets(640)

    with playing(*TIMELINE, clock=clock, seed=seed, cameras=cameras,
                 camera={"optics": "realistic"}) as server, \
            concurrent.futures.ThreadPoolExecutor() as pool:
        streams = [pool.submit(stream, index) for index in range(cameras)]
        chance = random.Random(1)
        while disturbed and not all(one.done() for one in streams):
            for how, longest in ((signal.SIGSTOP, 0.03), (signal.SIGCONT, 0.02)):
                server.process.send_signal(how)
                time.sleep(chance.uniform(0, longest))
        return [one.result() for one in streams]


@pytest.mark.parametrize("clock", ["fast", "paced"])
def test_neither_the_clock_nor_load_nor_other_cameras_change_a_byte(clock):
    assert len(frames_of(run()[0])) >= 5
    assert run(clock, cameras=3, disturbed=True) == [run(seed=seed)[0] for seed in (7, 8, 9)]


def test_another_seed_gives_other_bytes():
    assert run(seed=7) != run(seed=8)


def test_a_timeline_of_100_000_entries_plays_each_at_its_time(tmp_path):
    times = random.Random(1).sample(range(1, 100_001), 100_000)
    timeline = [{"at": f"{10 * time}us", "light": 1} for time in times]
    packets = record(*timeline, length=1000, options=("--trace", tmp_path / "trace"))
    assert changed(packets) == []
    played = [line["time_ms"] for line in trace_of(tmp_path / "trace", "timeline")]
    assert played == [1 + index // 100 for index in range(100_000)]
