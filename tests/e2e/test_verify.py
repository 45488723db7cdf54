"""The stamp, and `ovcam verify`."""

import ctypes
import json
import struct
import subprocess

import numpy as np
import pytest
from PIL import Image

from program import ovcam, serve
from usbip_client import Camera, decode_with_libv4l, is_eof, is_sof


def stamp_cells(number, rows=30):
    """The stamp as docs/stamp.md defines it. Recordings depend on it, so it must never change."""
    cells = []
    for row in range(rows):
        word = ((0x511 + row // 10) * 2**24 + number % 2**24) * 0x9E3779B97F % 2**40
        digit = word >> 4 * (9 - row % 10) & 15
        cells.append([digit >> 3, digit >> 2 & 1, digit >> 1 & 1, digit & 1, (number + row) % 2])
    return np.array(cells, np.uint8) * 192 + 32


def stamped(number, size=(160, 120)):
    luma = np.full(size[::-1], 100, np.uint8)
    cell = size[0] // 40
    luma[:, :5 * cell] = stamp_cells(number, size[1] // cell).repeat(cell, 0).repeat(cell, 1)
    return luma


def write_y4m(path, frames):
    height, width = frames[0].shape
    path.write_bytes(f"YUV4MPEG2 W{width} H{height} F15:1 Cmono\n".encode()
                     + b"".join(b"FRAME\n" + frame.tobytes() for frame in frames))
    return path


def verify(path, *options, status=0):
    return json.loads(ovcam("verify", path, "--json", *options, status=status).stdout)


def counts(report):
    return [report[key] for key in ("frames", "missing", "repeated", "damaged")]


def torn(upper, lower, line):
    return np.vstack([stamped(upper)[:line], stamped(lower)[line:]])


BLANK = np.zeros((120, 160), np.uint8)


@pytest.mark.parametrize("frames, missing, repeated, damaged, reordered", [
    ([7, 8, 9], 0, 0, 0, 0),
    ([2**24 - 2, 2**24 - 1, 0, 1], 0, 0, 0, 0),
    ([0, 1, 4, 5, 7], 3, 0, 0, 0),
    ([0, 100_000], 99_999, 0, 0, 0),
    ([0, 1, 1, 1, 2, 0], 0, 3, 0, 0),
    ([0, 2, 1, 3], 0, 0, 0, 1),
    ([5, 2, 6], 2, 0, 0, 1),
    ([0, torn(1, 2, 60), 2], 0, 0, 1, 0),
    ([0, BLANK, 2], 0, 0, 1, 0),
    ([BLANK, 5, BLANK, 9], 2, 0, 2, 0),
])
def test_counts(tmp_path, frames, missing, repeated, damaged, reordered):
    clip = write_y4m(tmp_path / "a.y4m", [stamped(f) if type(f) is int else f for f in frames])
    report = verify(clip, status=int(missing + repeated + damaged + reordered > 0))
    assert counts(report) == [len(frames), missing, repeated, damaged]
    assert report["reordered"] == reordered


def test_report_says_where(tmp_path):
    frames = [stamped(3), stamped(6), stamped(6), torn(7, 8, 40)]
    assert ovcam("verify", write_y4m(tmp_path / "a.y4m", frames), status=1).stdout == (
        "frame 1: missing: numbers 4 to 5 before it\n"
        "frame 2: repeated: number 6 again\n"
        "frame 3: damaged: it is torn near line 40, from number 7 to 8\n"
        "4 frames (160x120 y4m), numbers 3 to 7: 2 missing, 1 repeated, 1 damaged\n")


def test_pictures_of_any_size(tmp_path):
    for number in (8, 9, 10):
        picture = Image.fromarray(stamped(number, (640, 480))).resize((500, 281))
        picture.convert("RGB").save(tmp_path / f"{number}.jpg", quality=40)
    assert counts(verify(tmp_path)) == [3, 0, 0, 0]
    assert verify(tmp_path / "9.jpg")["first"] == 9


RAW_LAYOUTS = {
    "gray": lambda y: y,
    "yuv420": lambda y: np.append(y, np.full(y.size // 2, 128, np.uint8)),
    "yuv422": lambda y: np.append(y, y * 0 + 128),
    "yuv444": lambda y: np.append(y, [y * 0 + 128] * 2),
    "yuyv": lambda y: np.dstack([y, y * 0 + 128]),
    "uyvy": lambda y: np.dstack([y * 0 + 128, y]),
    "rgb24": lambda y: np.dstack([y, y, y]),
    "rgba": lambda y: np.dstack([y, y, y, y * 0 + 255]),
}


def write_raw(path, layout, numbers, size=(320, 240)):
    path.write_bytes(b"".join(RAW_LAYOUTS[layout](stamped(n, size)).tobytes() for n in numbers))
    return path


@pytest.mark.parametrize("layout", RAW_LAYOUTS)
@pytest.mark.parametrize("numbers", [[4], [0, 1, 2, 3, 4, 5]])
def test_raw_layout_is_found_from_the_stamp(tmp_path, layout, numbers):
    report = verify(write_raw(tmp_path / "a.raw", layout, numbers))
    assert (report["format"], report["width"], report["frames"]) == (layout, 320, len(numbers))


def test_raw_frames_of_an_unusual_size(tmp_path):
    path = write_raw(tmp_path / "a.raw", "yuv420", [1, 2, 4], (336, 200))
    assert "--size" in ovcam("verify", path, status=2).stderr
    for options in ([], ["--format", "YU12"]):
        assert counts(verify(path, "--size", "336x200", *options, status=1)) == [3, 1, 0, 0]
    assert "rgb24" in ovcam("verify", path, "--format", "jpeg", status=2).stderr


def test_other_video_keeps_its_gaps(tmp_path):
    clip = write_y4m(tmp_path / "a.y4m", [stamped(n) for n in range(6)])
    subprocess.run(["ffmpeg", "-loglevel", "error", "-i", clip, "-vf", "select='n-2'",
                    "-fps_mode", "vfr", "-q:v", "8", "-c:v", "mpeg4", tmp_path / "a.mkv"],
                   check=True)
    assert counts(verify(tmp_path / "a.mkv", status=1)) == [5, 1, 0, 0]


def test_a_recording_that_is_cut_short_ends_in_a_damaged_frame(tmp_path):
    for path in (write_y4m(tmp_path / "a.y4m", [stamped(0), stamped(1), stamped(2)]),
                 write_raw(tmp_path / "a.raw", "rgb24", range(3))):
        path.write_bytes(path.read_bytes()[:-1000])
        assert counts(verify(path, status=1)) == [3, 0, 0, 1]
        path.write_bytes(path.read_bytes()[:1000])
        ovcam("verify", path, status=2)


def test_no_stamp_says_how_to_turn_it_on(tmp_path):
    done = ovcam("verify", write_y4m(tmp_path / "a.y4m", [BLANK] * 2), status=1)
    assert "stamp: true" in done.stderr
    assert done.stdout == "2 frames (160x120 y4m), no stamp\n"
    assert "No such file" in ovcam("verify", tmp_path / "missing", status=2).stderr


def scenario(tmp_path, source="test-card", rest=""):
    path = tmp_path / "stamped.yaml"
    path.write_text(f"scene: {{source: {source}, stamp: true}}\n{rest}")
    return path


def record(path, size, count, **settings):
    with serve(path) as server, Camera(server.port) as camera:
        camera.start_up()
        camera.start_stream(*size, **settings)
        return camera.frames(count)


def libv4l_rgb(frames, size):
    """What libv4lconvert gives an application that asks for RGB24."""
    library = ctypes.CDLL("libv4lconvert.so.0")
    library.v4lconvert_create_with_dev_ops.restype = ctypes.c_void_p

    @ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_int, ctypes.c_ulong, ctypes.c_void_p)
    def ioctl(_private, _descriptor, request, _argument):
        query_capabilities = 0x5600
        return 0 if request & 0xFFFF == query_capabilities else -1

    operations = (ctypes.c_void_p * 12)(None, None, ctypes.cast(ioctl, ctypes.c_void_p))
    converter = ctypes.c_void_p(library.v4lconvert_create_with_dev_ops(-1, None, operations))
    rgb = ctypes.create_string_buffer(size[0] * size[1] * 3)
    source, target = (struct.pack("I4x2I4s2I180x", 1, *size, code, 1, size[0])
                      for code in (b"O511", b"RGB3"))
    for frame in frames:
        assert library.v4lconvert_convert(converter, source, target, frame, len(frame), rgb,
                                          len(rgb)) == len(rgb)
        yield rgb.raw
    library.v4lconvert_destroy(converter)


@pytest.mark.parametrize("sensor, size, source, bridge", [
    ("ov7610", (640, 480), "noise", ""), ("ov7610", (320, 240), "zone-plate", ""),
    ("ov7610", (160, 120), "noise", "14=01 15=01"), ("ov6620", (352, 288), "test-card", ""),
    ("ov6620", (176, 144), "noise", ""), ("ov6620", (160, 120), "color-bars", "")])
def test_stamp_survives_omnice_and_libv4l(tmp_path, sensor, size, source, bridge):
    path = scenario(tmp_path, source, f"camera: {{sensor: {sensor}}}")
    frames = record(path, size, 3, bridge=bridge)
    (tmp_path / "native").write_bytes(b"".join(frames))
    report = verify(tmp_path / "native")
    assert (report["format"], report["frames"]) == ("native", 3)

    planes = [decode_with_libv4l(frame) for frame in frames]
    (tmp_path / "yuv").write_bytes(b"".join(plane.tobytes() for frame in planes for plane in frame))
    assert verify(tmp_path / "yuv") == {**report, "format": "yuv420"}

    (tmp_path / "rgb").write_bytes(b"".join(libv4l_rgb(frames, size)))
    assert verify(tmp_path / "rgb") == {**report, "format": "rgb24"}


def test_the_camera_draws_the_documented_stamp(tmp_path):
    frames = record(scenario(tmp_path), (640, 480), 2)
    luma = decode_with_libv4l(frames[1])[0]
    assert np.abs(luma[:, :80] - stamped(1, (640, 480))[:, :80].astype(int)).max() <= 2


def test_a_lost_packet_shows_in_native_and_decoded_frames(tmp_path):
    frame, = record(scenario(tmp_path), (320, 240), 1)
    starts = range(960, len(frame) - 3 * 960, 960)
    spoilt = [frame[:start] + frame[start + 960:] for start in starts]
    (tmp_path / "native").write_bytes(frame + b"".join(spoilt))
    assert verify(tmp_path / "native", status=1)["damaged"] == len(spoilt) > 10

    clip = write_y4m(tmp_path / "a.y4m", [decode_with_libv4l(part)[0] for part in [frame] + spoilt])
    assert verify(clip, status=1)["damaged"] == len(spoilt)


def test_the_stamped_test_card_reaches_15_frames_a_second(tmp_path):
    with serve(scenario(tmp_path)) as server, Camera(server.port) as camera:
        camera.start_up()
        camera.start_stream(640, 480)
        packets = [packet.data for packet in camera.packets(2000)]
    assert sum(map(is_sof, packets)) >= 29 and sum(map(is_eof, packets)) >= 28
