"""Every thread of the program at work at once. scripts/soak runs this under ThreadSanitizer."""

import concurrent.futures
import itertools
import subprocess
import time

import pytest

from control_client import controlled
from playing import start_small_stream, trace_of
from soaking import LONG
from usbip_client import Camera, Disconnected, Refused, SccbError, list_devices

CAMERAS = 4
ROUNDS = 6 if LONG else 2


def make_scenes(folder):
    """A file for each kind of loader: Y4M, video through ffmpeg, a folder, and a still."""
    (folder / "stills").mkdir()
    outputs = [folder / "clip.y4m", folder / "clip.avi", folder / "stills/%d.png"]
    subprocess.run(["ffmpeg", "-v", "error", "-f", "lavfi", "-i", "testsrc=s=64x48:r=15:d=0.4",
                    *(part for output in outputs for part in ("-pix_fmt", "yuv420p", output))],
                   check=True)
    return [str(path) for path in (*outputs[:2], folder / "stills", folder / "stills/1.png")]


def host(port, busid):
    """Attaches again and again, also after an unplug. Returns its number of frames."""
    frames = rounds = 0
    for _ in range(1000):
        try:
            with Camera(port, busid) as camera:
                start_small_stream(camera)
                frames += len(camera.assembler.take(camera.packets(320)))
                camera.unlink(camera.submit_iso())
            if (rounds := rounds + 1) == ROUNDS:
                break
        except (Disconnected, Refused):
            time.sleep(0.02)
        except SccbError:
            pass  # the button makes the bridge write to the sensor, which can take a cycle's place
    return frames


def meddle(server, turn, scenes):
    """What the other threads do to a camera while its host streams."""
    busid = f"1-{turn % CAMERAS + 1}"
    entries = ({"light": 0.8}, {"button": "press", "for": "10ms"}, {"scene": scenes[0]},
               {"fault": "control-delay", "delay": "1ms", "count": 1}, {"scene": "bouncing-ball"})
    list_devices(server.port)
    server.api.post(entries[turn % len(entries)], busid=busid)
    for part in ("", "/registers", "/scenario", "/frame.png", "/scene.png"):
        assert server.api.request("GET", f"/api/v1/cameras/{busid}{part}").status != 500


@pytest.mark.parametrize("clock", ["fast", "paced", "free"] if LONG else ["fast"])
def test_cameras_files_and_recorders_together(tmp_path, clock):
    scenes = make_scenes(tmp_path)
    timeline = [{"at": f"{150 * step}ms", "scene": scenes[step % 4], "fade": "70ms"}
                for step in range(1, 2 * ROUNDS + 1)]
    timeline += [{"at": "400ms", "fault": "unplug", "for": "50ms"},
                 {"at": "attach", "fault": "control-delay", "delay": "1ms", "probability": 0.01}]
    options = [part for name in ("trace", "pcap", "vcd") for part in (f"--{name}", tmp_path / name)]
    with controlled(*timeline, scene=scenes[0], cameras=CAMERAS, clock=clock,
                    options=["--verbose", "--scene-folder", tmp_path, *options]) as server, \
            concurrent.futures.ThreadPoolExecutor(CAMERAS) as pool, server.api.events() as events:
        hosts = [pool.submit(host, server.port, f"1-{index + 1}") for index in range(CAMERAS)]
        assert next(events)
        for turn in itertools.count():
            meddle(server, turn, scenes)
            if not concurrent.futures.wait(hosts, 0.02).not_done:
                break
        assert min(one.result() for one in hosts) >= ROUNDS
    assert len({line["camera"] for line in trace_of(tmp_path / "trace", "frame")}) == CAMERAS
