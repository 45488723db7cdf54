"""--trace: its format as docs/trace.md gives it, and a disk that is full."""

import json
import re

from playing import clean, playing, start_small_stream
from program import ROOT
from usbip_client import Camera, frames_of

TIMELINE = ({"at": "100ms", "fault": "drop-packets", "count": 2, "only": "data"},
            {"at": "150ms", "light": 0.5}, {"at": "160ms", "button": "press"},
            {"at": "170ms", "scene": "solid"}, {"at": {"frame": 2}, "fault": "dram-overflow"})


def documented_keys():
    """Each kind's keys, from the manual's table."""
    rows = re.findall(r"^\| `(\w+)` \|(.*)", (ROOT / "docs/trace.md").read_text(), re.MULTILINE)
    keys = {}
    for kind, rest in rows:
        keys.setdefault(kind, {"time_ms", "camera", "kind"}).update(re.findall(r"`(\w+)`", rest))
    return keys


def test_the_trace_tells_what_happened_in_the_documented_form(tmp_path):
    path = tmp_path / "trace.jsonl"
    with playing(*TIMELINE, cameras=2, options=("--trace", path)) as server, \
            Camera(server.port, "1-2") as camera:
        start_small_stream(camera)
        frames = frames_of(camera.packets(400))
        camera.write(0x30, 1)
        camera.packets(100)
    lines = [json.loads(line) for line in path.read_text().splitlines()]

    keys = documented_keys()
    assert {line["kind"] for line in lines} == set(keys) - {"serial"}
    for line in lines:
        assert set(line) <= keys[line["kind"]] and line["camera"] == "1-2"
    times = [line["time_ms"] for line in lines]
    assert times == sorted(times) and times[-1] == 500

    def find(kind, **wanted):
        return [line for line in lines if line["kind"] == kind and wanted.items() <= line.items()]

    assert find("register", chip="ov511+", access="write", address=0x78, name="CE_CTL", value=7,
                fields={"UV_EN": 1, "Y_EN": 1, "CE_EN": 1})
    assert find("register", chip="ov7610", access="read", address=0x1C, value=0x7F)
    assert find("sccb", cycle="write", id=0x42, sub_address=0x12, data=0x80, acknowledged=True)
    assert [line["phase"] for line in find("fault", fault="drop-packets")] == [
        "start", "strike", "strike", "end"]
    assert find("timeline", light=0.5, time_ms=150)
    assert len(find("frame", event="sent", width=320, height=240)) == len(frames) > 0
    assert "PKSZ" in find("mistake", rule="packet-size-mismatch")[0]["message"]
    assert lines[0]["event"] == "attach" and lines[-1]["event"] == "detach"


def test_a_full_disk_is_announced_and_costs_the_stream_nothing():
    with playing(options=("--trace", "/dev/full"), status=1) as server:
        with Camera(server.port) as camera:
            start_small_stream(camera)
            assert camera.packets(640) == clean()
        server.stop()
        assert "the trace /dev/full is incomplete: No space left on device" in server.log()
