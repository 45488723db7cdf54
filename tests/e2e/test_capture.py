"""ovcam capture: its driver, its decoder and its files."""

import json
import signal
import socket
import subprocess
import threading
import time

import numpy as np
import pytest
from PIL import Image

from playing import scenario_file, trace_of
from program import background, ovcam, serve
from usbip_client import Camera, decode_with_libv4l

BARS = 191 * np.array([(1, 1, 1), (1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0), (0, 0, 1),
                       (0, 0, 0)])
SMALL = ("--size", "320x240")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def capture(*arguments, timeline=(), status=0, **keys):
    with scenario_file(*timeline, **keys) as path:
        return ovcam("capture", path, *arguments, status=status)


def read_video(path):
    """The header's words, and each frame's bytes."""
    header, _, rest = path.read_bytes().partition(b"\n")
    words = header.decode().split()
    step = len(b"FRAME\n") + int(words[1][1:]) * int(words[2][1:]) * 3 // 2
    return words, np.frombuffer(rest, np.uint8).reshape(-1, step)[:, len(b"FRAME\n"):]


@pytest.mark.parametrize("bridge, sensor, size, options", [
    ("ov511+", "ov7610", "640x480", ()), ("ov511+", "ov7610", "640x480", ("--uncompressed",)),
    ("ov511", "ov7610", "320x240", ()), ("ov511", "ov7110", "640x480", ()),
    ("ov511+", "ov7620", "640x480", ()), ("ov511", "ov7620", "320x240", ("--uncompressed",)),
    ("ov511+", "ov7620ae", "320x240", ()), ("ov511+", "ov6620", "352x288", ()),
    ("ov511", "ov6620", "320x240", ()), ("ov511+", "ov6620", "176x144", ("--uncompressed",)),
    ("ov511+", "ov6620", "160x120", ())])
def test_every_camera_gives_true_bars_and_finds_no_fault(folder, bridge, sensor, size, options):
    capture("--size", size, *options, "--frames", 3, "--trace", "trace", "-o", "bars.png",
            scene="color-bars", camera={"bridge": bridge, "sensor": sensor})
    picture = np.asarray(Image.open("bars-0001.png"), int)
    height, width, _ = picture.shape
    assert f"{width}x{height}" == size
    expected = BARS @ np.tile([[0.299], [0.587], [0.114]], 3) if sensor == "ov7110" else BARS
    middles = picture[:, [width * (2 * bar + 1) // 16 for bar in range(8)]]
    assert abs(middles - expected).max() <= (3 if width > 176 else 8)
    trace = folder / "trace"
    assert trace_of(trace, "mistake") + trace_of(trace, "notice") == []


def test_the_default_is_one_vga_picture(folder):
    assert ovcam("capture", "-o", "one.PNG").stdout == "wrote 1 frame: one.PNG\n"
    assert names(folder) == ["one.PNG"] and Image.open("one.PNG").size == (640, 480)


@pytest.mark.parametrize("sensor, options, rate", [
    ("ov7610", (), "15/1"), ("ov7610", (*SMALL, "--uncompressed"), "15/2"),
    ("ov7620", SMALL, "15/1"), ("ov6620", (), "15/1")])
def test_a_video_has_the_rate_of_the_stream(folder, sensor, options, rate):
    capture(*options, "--frames", 6, "--trace", "trace", "-o", "clip.y4m",
            camera={"sensor": sensor})
    words, frames = read_video(folder / "clip.y4m")
    assert "F" + rate.replace("/", ":") in words and len(frames) == 6
    times = [line["time_ms"] for line in trace_of(folder / "trace", "frame")]
    count, seconds = map(int, rate.split("/"))
    assert times[5] - times[1] == pytest.approx(4000 * seconds / count, abs=8)


def test_a_video_repeats_exactly_and_ffmpeg_reads_it(folder):
    for name in ("first.y4m", "second.y4m"):
        capture(*SMALL, "--frames", 4, "-o", name)
    assert (folder / "first.y4m").read_bytes() == (folder / "second.y4m").read_bytes()
    probed = subprocess.run(["ffprobe", "-v", "error", "-count_frames", "-show_streams", "-of",
                             "json", "first.y4m"], capture_output=True, check=True).stdout
    stream = json.loads(probed)["streams"][0]
    assert (stream["width"], stream["nb_read_frames"]) == (320, "4")


def test_the_decoder_agrees_with_libv4l_where_that_has_all_the_terms(folder):
    y, x = np.mgrid[:480, :640]
    waves = [128 + 90 * np.sin(x / period + y / (70 - period)) for period in (17, 29, 43)]
    Image.fromarray(np.dstack(waves).astype(np.uint8)).save("waves.png")
    with serve("--scene", "waves.png") as server:
        ovcam("capture", "--from", f"localhost:{server.port}", "--frames", 1, "-o", "ours.y4m")
        with Camera(server.port) as camera:
            camera.start_up()
            camera.start_stream(bridge="18=02")
            theirs = np.concatenate(decode_with_libv4l(camera.frames(1)[0]), axis=None)
    ours = read_video(folder / "ours.y4m")[1][0]
    assert np.std(theirs) > 30 and np.sqrt(np.mean((ours - theirs.astype(int)) ** 2)) < 1.5


def test_it_leaves_the_camera_stopped_and_dark(folder):
    capture("--trace", "trace", "-o", "a.png", *SMALL)
    writes = [(line["address"], line["value"]) for line in trace_of(folder / "trace", "register")
              if line["access"] == "write"]
    assert (0x55, 1) in writes and writes[-2:] == [(0x50, 0x3D), (0x55, 0)]


@pytest.mark.parametrize("fault", ["drop-packets", "packet-error", "short-packets", "drop-sof",
                                   "duplicate-packets", "reorder-packets", "transfer-error",
                                   "drop-eof", "false-sof", "wrong-size", "oversized-frame"])
def test_a_bad_frame_is_dropped(folder, fault):
    done = capture(*SMALL, "--uncompressed", "--frames", 4, "-o", "clip.y4m", scene="color-bars",
                   timeline=[{"at": "400ms", "fault": fault, "count": 1}])
    frames = read_video(folder / "clip.y4m")[1]
    assert len(frames) == 4 and (frames == frames[0]).all()
    assert "bad frames dropped" in done.stderr


def test_passing_faults_of_the_control_pipe_and_sccb_are_retried():
    faults = ["control-stall", "control-short-read", "control-timeout", "sccb-nack", "sccb-timeout"]
    capture(*SMALL, "-o", "a.png",
            timeline=[{"at": "attach", "fault": fault, "count": 1} for fault in faults])
    assert Image.open("a.png").size == (320, 240)


@pytest.mark.parametrize("fault, explanation", [
    ({"fault": "sensor-missing"}, "no sensor"),
    ({"fault": "sensor-wrong-id"}, "unknown sensor"),
    ({"fault": "sccb-busy"}, "stays busy"),
    ({"fault": "control-stall", "register": 0x53}, "register 0x53: the camera stalled"),
    ({"fault": "stream-stall"}, "the packets hold no picture"),
    ({"fault": "packet-error"}, "packets failed"),
    ({"fault": "drop-eof"}, "its EOF never came"),
    ({"fault": "unplug"}, "unplugged")])
def test_a_failure_explains_itself_and_destroys_nothing(folder, fault, explanation):
    (folder / "old.png").write_text("precious")
    done = capture("--size", "160x120", "-o", "old.png", timeline=[{"at": "attach", **fault}],
                   camera={"sensor": "ov6620"}, scene="color-bars", seed=31, status=1)
    assert explanation in done.stderr.splitlines()[-1] and done.stderr.endswith("(seed 31)\n")
    assert names(folder) == ["old.png"] and (folder / "old.png").read_text() == "precious"


def test_a_scene_that_fails_on_its_way_fails_the_capture(folder):
    frame = b"FRAME\n" + bytes(6)
    (folder / "clip.y4m").write_bytes(b"YUV4MPEG2 W2 H2 F15:1\n" + frame + frame.lower() + frame)
    done = ovcam("capture", "--scene", "clip.y4m", "--frames", 4, "-o", "a.y4m", status=1)
    assert "frame 1 does not start with FRAME" in done.stderr
    (folder / "a.y4m").write_text("precious")
    done = ovcam("capture", "--scene", "clip.y4m", "--frames", 4, "-o", "a.y4m", status=1)
    assert "a.partial.y4m" in done.stdout and (folder / "a.y4m").read_text() == "precious"


def test_it_streams_on_the_best_alternate_that_has_an_endpoint(folder):
    def without_endpoints(alternates, status):
        return capture(*SMALL, "-o", "a.png", status=status, timeline=[
            {"at": "attach", "fault": "patch-descriptor", "descriptor": "endpoint",
             "alternate": alternate, "remove": True} for alternate in alternates]).stderr

    assert "alternates has an isochronous endpoint" in without_endpoints(range(8), status=1)
    without_endpoints([6, 7], status=0)
    assert names(folder) == ["a.png"]


def test_frames_taken_before_a_failure_are_kept(folder):
    def fail(name):
        return capture(*SMALL, "--frames", 50, "-o", name, status=1,
                       timeline=[{"at": {"frame": 2}, "fault": "unplug"}]).stderr

    assert "kept 2 of 50 frames in clip.y4m" in fail("clip.y4m")
    assert len(read_video(folder / "clip.y4m")[1]) == 2
    (folder / "clip.y4m").write_text("precious")
    assert "kept 2 of 50 frames in clip.partial.y4m" in fail("clip.y4m")
    assert (folder / "clip.y4m").read_text() == "precious"
    fail("still.png")
    assert names(folder) == ["clip.partial.y4m", "clip.y4m", "still-0001.png", "still-0002.png"]


def test_an_interrupt_keeps_whole_frames(folder):
    draft = folder / "clip.partial.y4m"
    with serve(clock="paced") as server, background(
            "capture", "--from", f"127.0.0.1:{server.port}", *SMALL, "--frames", 100000, "-o",
            "clip.y4m", status=1) as running:
        while not draft.exists() or draft.stat().st_size == 0:
            assert running.process.poll() is None
            time.sleep(0.02)
        running.stop(signal.SIGINT)
    assert names(folder) == ["clip.y4m"] and len(read_video(folder / "clip.y4m")[1]) > 0


@pytest.mark.parametrize("arguments, explanation", [
    ("-o a.gif", ".png or .y4m"), ("-o missing/a.png", "No such file"),
    ("-o a.png --size 100x100", "choose from 640x480, 320x240"),
    ("-o a.png --size big", "320x240"), ("-o a.png --frames 0", "--frames"),
    ("-o a.png --scene missing.jpg", "missing.jpg"), ("-o a.png --from 3240", "127.0.0.1:3240"),
    ("-o a.png --from localhost:0 --scene color-bars", "--scene has no effect")])
def test_bad_input_is_refused(folder, arguments, explanation):
    assert explanation in ovcam("capture", *arguments.split(), status=2).stderr
    assert names(folder) == []


def test_the_output_may_not_be_what_is_filmed(folder):
    photo = folder / "photo.png"
    Image.new("RGB", (32, 24), "red").save(photo)
    (folder / "link.png").symlink_to(photo)
    before = photo.read_bytes()
    for arguments, keys in [(("--scene", "photo.png"), {}),
                            ((), {"scene": str(folder / "link.png")}),
                            ((), {"scene": {"layers": [{"picture": str(photo)}]}}),
                            ((), {"timeline": [{"at": "1h", "scene": str(photo)}]})]:
        assert "would replace" in capture(*arguments, "-o", "photo.png", status=2, **keys).stderr
    assert photo.read_bytes() == before and names(folder) == ["link.png", "photo.png"]


def test_a_server_that_cannot_help_is_explained():
    def failure(port, *arguments):
        return ovcam("capture", "--from", f"127.0.0.1:{port}", "-o", "a.png", *arguments,
                     status=1).stderr

    def greet(listener):
        with listener.accept()[0] as connection:
            connection.recv(100)
            connection.sendall(b"HTTP/1.1 400 Bad Request\r\n\r\n")

    with serve() as server, Camera(server.port):
        assert "another host has it" in failure(server.port)
        assert "does not exist" in failure(server.port, "--busid", "1-2")
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        port = listener.getsockname()[1]
        assert "Connection refused" in failure(port)
        listener.listen()
        threading.Thread(target=greet, args=[listener], daemon=True).start()
        assert "no working USB/IP server" in failure(port)
