"""Every thread of the program at work at once. scripts/soak runs this under ThreadSanitizer."""

import concurrent.futures
import subprocess
import time

import pytest

from playing import playing, start_small_stream, trace_of
from soaking import LONG
from usbip_client import Camera, Disconnected, Refused, list_devices

CAMERAS = 4
ROUNDS = 12 if LONG else 2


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
    return frames


@pytest.mark.parametrize("clock", ["fast", "paced", "free"] if LONG else ["fast"])
def test_cameras_files_and_recorders_together(tmp_path, clock):
    scenes = make_scenes(tmp_path)
    timeline = [{"at": f"{150 * step}ms", "scene": scenes[step % 4], "fade": "70ms"}
                for step in range(1, 2 * ROUNDS + 1)]
    timeline += [{"at": "400ms", "fault": "unplug", "for": "50ms"},
                 {"at": "attach", "fault": "control-delay", "delay": "1ms", "probability": 0.01}]
    options = [part for name in ("trace", "pcap", "vcd") for part in (f"--{name}", tmp_path / name)]
    with playing(*timeline, scene=scenes[0], cameras=CAMERAS, clock=clock,
                 options=["--verbose", *options]) as server, \
            concurrent.futures.ThreadPoolExecutor(CAMERAS) as pool:
        hosts = [pool.submit(host, server.port, f"1-{index + 1}") for index in range(CAMERAS)]
        while concurrent.futures.wait(hosts, 0.02).not_done:
            list_devices(server.port)
        assert min(one.result() for one in hosts) >= ROUNDS
    assert len({line["camera"] for line in trace_of(tmp_path / "trace", "frame")}) == CAMERAS
