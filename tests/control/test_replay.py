"""Entries that arrive at any moment of a stream replay exactly."""

import concurrent.futures
import json
import random
import threading

import pytest

from control_client import controlled
from playing import start_small_stream
from program import serve
from usbip_client import Camera

# These hang on wall time, or would end the stream.
LEFT_OUT = {"unplug", "control-timeout", "control-delay", "brown-out"}


def random_entry(chance, faults):
    entry = chance.choice([
        {"fault": chance.choice(faults), "for": f"{chance.randint(1, 90)}ms", "probability": 0.5},
        {"fault": chance.choice(faults), "count": 3},
        {"scene": chance.choice(["noise", "zone-plate", "test-card"]), "fade": "90ms"},
        {"light": chance.uniform(0.5, 1.5)},
        {"button": "press", "for": "20ms"},
        {"clear": "all"}])
    if "clear" not in entry and chance.random() < 0.3:
        entry["at"] = chance.choice([
            f"{chance.randint(0, 4000)}ms", {"frame": chance.randint(0, 90)}, {"write": 0x55},
            {"write": 0x5E}, {"requests": chance.randint(1, 400)}, "attach"])
    return entry


def record(port, streams, goes_on):
    replies = []
    with Camera(port) as camera:
        start_small_stream(camera)
        streams()
        while goes_on(len(replies)):
            replies.append((camera.iso(),
                            camera.reply(camera.submit_control(0x40, 2, 0, 0x5E, b"\x01"))))
    return replies


@pytest.mark.parametrize("seed", range(3))
def test_random_entries_from_another_thread(seed, tmp_path):
    chance, streaming = random.Random(seed), threading.Event()
    with controlled() as server, concurrent.futures.ThreadPoolExecutor() as pool:
        faults = [fault["name"] for fault in server.api.get("/list/faults")
                  if "ov511+" in fault["bridges"] and fault["name"] not in LEFT_OUT]

        def post():
            assert streaming.wait(60)
            for _ in range(40):
                server.api.post(random_entry(chance, faults))

        poster = pool.submit(post)
        live = record(server.port, streaming.set, lambda count: not poster.done())
        poster.result()
        (tmp_path / "replay.json").write_text(json.dumps(server.api.get("/cameras/1-1/scenario")))
    with serve(tmp_path / "replay.json") as server:
        assert record(server.port, lambda: None, lambda count: count < len(live)) == live
