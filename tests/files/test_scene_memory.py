"""Memory and processes follow what is shown."""

import contextlib
import json
import pathlib

import numpy as np
from PIL import Image

from control_client import controlled
from playing import start_small_stream
from program import ovcam, proc, serve
from test_scene_files import ffmpeg, sample
from usbip_client import Camera


def children(server):
    return [child for task in proc(server, "task").iterdir()
            for child in pathlib.Path(task, "children").read_text().split()]


def test_cameras_share_one_decoder_and_idle_ones_start_none(tmp_path):
    ffmpeg("-f", "lavfi", "-i", "testsrc=s=64x48:d=20", "-c:v", "mpeg4", tmp_path / "a.mp4")
    (tmp_path / "s.yaml").write_text("{cameras: 40, scene: a.mp4}")
    with serve(tmp_path / "s.yaml") as server, contextlib.ExitStack() as hosts:
        cameras = [hosts.enter_context(Camera(server.port, f"1-{n}")) for n in range(1, 6)]
        assert children(server) == []
        streams = []
        for camera in cameras:
            start_small_stream(camera)
            streams.append(list(camera.frames(4)))
        assert len(children(server)) == 1
        assert streams == [streams[0]] * 5 and len(set(map(bytes, streams[0]))) == 4


def test_only_what_can_be_seen_of_a_layer_counts_against_the_limit(tmp_path):
    Image.new("L", (4000, 3000), 90).save(tmp_path / "0.jpg")
    for number in range(1, 20):
        (tmp_path / f"{number}.jpg").hardlink_to(tmp_path / "0.jpg")

    def scenario(**keys):
        layers = [{"picture": f"{number}.jpg", **keys} for number in range(20)]
        (tmp_path / "s.json").write_text(json.dumps({"scene": {"layers": layers}}))
        return tmp_path / "s.json"

    ovcam("check", scenario())
    panning = scenario(x=-2000, y=-1500, keyframes=[{"at": "9s", "x": 2600, "y": 2000}])
    assert "would take 687 MiB, and the limit for all scenes and layers is 512 MiB" in ovcam(
        "check", panning, status=2).stderr


def test_the_limit_holds_for_all_cameras_together(tmp_path):
    sample().save(tmp_path / "a.png")
    layers = [{"picture": "a.png", "width": 640}] * 64
    (tmp_path / "s.json").write_text(json.dumps({"cameras": 12, "scene": {"layers": layers}}))
    done = ovcam("serve", "--listen", "127.0.0.1:0", tmp_path / "s.json", status=2)
    assert "limit for all scenes and layers is 512 MiB" in done.stderr and done.stdout == ""


def test_a_layer_larger_than_the_scene_shows_the_right_part(tmp_path):
    noise = np.random.default_rng(1).integers(0, 256, (900, 1200), np.uint8)
    Image.fromarray(noise).save(tmp_path / "a.png")
    layer = {"picture": str(tmp_path / "a.png"), "x": 100, "y": 300}
    with controlled(scene={"layers": [layer]}) as server:
        assert np.array_equal(server.api.picture("scene")[..., 1], noise[150:630, 500:1140])
