"""A viewer, however slow or eager, has no effect on the camera."""

import concurrent.futures
import contextlib
import pathlib
import re
import socket
import subprocess
import threading

from control_client import controlled
from playing import playing, start_small_stream
from usbip_client import Camera

# It strikes every packet, and each strike is an event.
NOISY = {"at": "attach", "fault": "corrupt-packets"}


def stuck_viewer(api, path, repeats=1):
    """Asks, and never reads."""
    connection = socket.socket()
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
    connection.connect(("127.0.0.1", api.port))
    connection.sendall(f"GET /api/v1{path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode() * repeats)
    return connection


def memory_of(server):
    status = pathlib.Path(f"/proc/{server.process.pid}/status").read_text()
    return int(re.search(r"VmRSS:\s*(\d+)", status)[1]) * 1024


def test_viewers_change_no_byte_of_the_stream(tmp_path):
    video = tmp_path / "moving.y4m"
    subprocess.run(["ffmpeg", "-v", "error", "-f", "lavfi", "-i", "testsrc=s=160x120:d=1",
                    "-pix_fmt", "yuv420p", video], check=True)
    timeline = [NOISY, {"at": "300ms", "scene": str(video), "fade": "300ms"},
                {"at": "1500ms", "scene": "noise"}]

    def stream(server, between=lambda: None):
        with Camera(server.port) as camera:
            start_small_stream(camera)
            return [(between(), camera.packets(96))[1] for _ in range(20)]

    with playing(*timeline, camera={"optics": "realistic"}) as server:
        alone = stream(server)

    with controlled(*timeline, camera={"optics": "realistic"}) as server, \
            stuck_viewer(server.api, "/events"), \
            stuck_viewer(server.api, "/cameras/1-1/scene.png", 50), \
            concurrent.futures.ThreadPoolExecutor() as pool:
        done = threading.Event()

        def watch():
            while not done.is_set():
                for route in ("", "/registers", "/frame.png", "/scene.png", "/scenario"):
                    server.api.request("GET", "/api/v1/cameras/1-1" + route)

        watcher = pool.submit(watch)
        scenes = set()
        try:
            watched = stream(server, lambda: scenes.add(server.api.get("/cameras/1-1/scene.png")))
        finally:
            done.set()
        watcher.result()
    assert watched == alone and len(scenes) > 15


def test_stuck_viewers_hold_up_nothing_and_cost_no_memory():
    with controlled(NOISY, scene="solid") as server, Camera(server.port) as camera, \
            contextlib.ExitStack() as stack:
        def stream(seconds):
            for _ in range(seconds):
                camera.iso(1000, camera.packet_size)

        camera.start_up()
        camera.start_stream(320, 240, packet_size=33, compressed=False, divider=31)
        camera.write(0x30, 2)  # a mistake, for a late viewer to find
        camera.packets(1)
        camera.write(0x30, 1)
        stream(20)  # fills the log
        for _ in range(30):
            stack.enter_context(stuck_viewer(server.api, "/events"))
        stream(5)
        before = memory_of(server)
        stream(150)  # 15 MB of events for each viewer
        assert memory_of(server) - before < 3_000_000

        with server.api.events() as late:
            assert next(event for event in late if event.get("kind") == "mistake")["time_ms"] <= 1
            assert next(event for event in late if event["_type"] == "gap")["missed"] > 0


def test_a_stream_that_stops_within_a_frame_discards_none():
    with controlled() as server:
        for _ in range(2):
            with Camera(server.port) as camera:
                for _ in range(2):
                    start_small_stream(camera, compressed=False)
                    camera.packets(416)
        host = server.api.state()["host"]
    assert host["frames_received"] > 3 and host["frames_discarded"] == 0


def test_the_server_ends_cleanly_with_viewers_of_every_kind_connected():
    with contextlib.ExitStack() as stack, controlled(scene="noise") as server:
        stack.enter_context(server.api.socket())
        stack.enter_context(server.api.events())
        for _ in range(10):
            stack.enter_context(stuck_viewer(server.api, "/cameras/1-1/scene.png", 50))
        server.api.state()
