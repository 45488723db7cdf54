"""Files made by PIL and ffmpeg, as a host sees them through the camera."""

import io
import os
import socket
import struct
import subprocess
import zlib

import numpy as np
import pytest
from PIL import Image, ImageOps

from program import ovcam, serve
from usbip_client import Camera, decode_with_libv4l

SIZE = (320, 240)


def watch(*arguments, frames=1, compressed=False, **options):
    """The Y, U and V planes of the first frames, at 15 a second if they are compressed."""
    with serve(*arguments, **options) as server, Camera(server.port) as camera:
        camera.start_up()
        camera.start_stream(*SIZE, compressed=compressed)
        return [decode_with_libv4l(frame) for frame in camera.frames(frames)]


def assert_shows(path, expected, tolerance=1.5, **options):
    planes = watch("--scene", path, **options)[0]
    wanted = ImageOps.fit(expected.convert("RGB"), SIZE, Image.BICUBIC).convert("YCbCr").split()
    for seen, plane in zip(planes, wanted):
        error = seen - np.asarray(plane.resize(seen.shape[::-1], Image.BOX), float)
        assert np.abs(error).mean() < tolerance


def sample(width=200, height=150):
    """A smooth picture that no turn, mirror or swap of channels leaves the same."""
    y, x = np.mgrid[0:1:height * 1j, 0:1:width * 1j]
    channels = [30 + 200 * x, 30 + 200 * y * y, 128 + 90 * np.sin(7 * x + 3 * y)]
    return Image.fromarray(np.dstack(channels).astype(np.uint8))


def encoded(picture, kind, **options):
    stream = io.BytesIO()
    picture.save(stream, kind, **options)
    return stream.getvalue()


def ffmpeg(*arguments):
    subprocess.run(["ffmpeg", "-nostdin", "-loglevel", "error", *map(str, arguments)], check=True)


def y4m(size, tags, frames):
    header = f"YUV4MPEG2 W{size[0]} H{size[1]} {tags}\n".encode()
    return header + b"".join(b"FRAME\n" + frame for frame in frames)


def grey_clip(levels, rate):
    return y4m((64, 48), f"F{rate}:1 Cmono", [bytes([level]) * 64 * 48 for level in levels])


def played_levels(*arguments, frames, **options):
    seen = watch(*arguments, frames=frames, compressed=True, **options)
    return [round(y.mean() / 20) * 20 for y, _, _ in seen]


@pytest.mark.parametrize("mode", ["RGB", "P", "L", "1"])
def test_png(tmp_path, mode):
    picture = sample(640, 480).convert(mode, dither=Image.NONE)
    picture.save(tmp_path / "a.png")
    assert_shows(tmp_path / "a.png", picture)


@pytest.mark.parametrize("mode", ["RGBA", "LA", "P"])
def test_transparent_png_lies_on_black(tmp_path, mode):
    picture = sample()
    picture.putalpha(Image.linear_gradient("L").resize(picture.size))
    picture = picture.quantize() if mode == "P" else picture.convert(mode)
    picture.save(tmp_path / "a.png")
    black = Image.new("RGBA", picture.size, "black")
    assert_shows(tmp_path / "a.png", Image.alpha_composite(black, picture.convert("RGBA")))


def test_interlaced_16_bit_png(tmp_path):
    picture = sample(203, 91)
    picture.save(tmp_path / "plain.png")
    ffmpeg("-i", tmp_path / "plain.png", "-pix_fmt", "rgb48be", "-flags", "+ildct",
           tmp_path / "a.png")
    depth, _, _, _, interlaced = (tmp_path / "a.png").read_bytes()[24:29]
    assert (depth, interlaced) == (16, 1)
    assert_shows(tmp_path / "a.png", picture)


@pytest.mark.parametrize("mode, size, progressive", [
    ("RGB", (91, 203), True), ("L", (200, 150), False), ("CMYK", (200, 150), False),
    ("RGB", (2600, 1925), False)])
def test_jpeg(tmp_path, mode, size, progressive):
    path = tmp_path / "été 1.JPG"
    sample().resize(size, Image.BILINEAR).convert(mode).save(path, progressive=progressive)
    assert_shows(path, Image.open(path))


@pytest.mark.parametrize("orientation", range(1, 9))
def test_jpeg_is_turned_upright(tmp_path, orientation):
    exif = Image.Exif()
    exif.endian = "<>"[orientation % 2]
    exif[0x112] = orientation
    sample().save(tmp_path / "a.jpg", exif=exif)
    assert_shows(tmp_path / "a.jpg", ImageOps.exif_transpose(Image.open(tmp_path / "a.jpg")))


@pytest.mark.parametrize("size, tag, steps, full_range", [
    ((640, 480), "C420mpeg2", (2, 2), False), ((640, 480), "C422", (2, 1), True),
    ((201, 151), "", (2, 2), False), ((300, 100), "C444", (1, 1), True)])
def test_y4m(tmp_path, size, tag, steps, full_range):
    picture = sample(*size)
    y, u, v = picture.convert("YCbCr").split()
    y, u, v = (np.asarray(plane, float) for plane in (y, u.reduce(steps), v.reduce(steps)))
    if not full_range:
        y, u, v = 16 + y * 219 / 255, 128 + (u - 128) * 224 / 255, 128 + (v - 128) * 224 / 255
    frame = b"".join(plane.round().astype(np.uint8).tobytes() for plane in (y, u, v))
    (tmp_path / "a.y4m").write_bytes(y4m(size, tag + " XCOLORRANGE=FULL" * full_range, [frame]))
    assert_shows(tmp_path / "a.y4m", picture)


def test_video_through_ffmpeg_keeps_its_shape_and_colours(tmp_path):
    picture = sample(320, 120)
    picture.save(tmp_path / "a.png")
    ffmpeg("-i", tmp_path / "a.png", "-vf", "scale=160:120:out_color_matrix=bt709,setsar=2",
           "-colorspace", "bt709", "-pix_fmt", "yuv420p", "-c:v", "ffv1", tmp_path / "a.mkv")
    assert_shows(tmp_path / "a.mkv", picture, tolerance=3)


def assert_loops(seen, cycle):
    start = cycle.index(seen[0])
    assert seen == (cycle * len(seen))[start:start + len(seen)]


def test_y4m_plays_at_its_own_rate_and_loops(tmp_path):
    clip = grey_clip([20, 40, 60, 80, 100], rate=30).replace(b"FRAME\n", b"FRAME Xa\n", 2)
    (tmp_path / "a.y4m").write_bytes(clip)
    assert_loops(played_levels("--scene", tmp_path / "a.y4m", frames=7), [20, 60, 100, 40, 80])


@pytest.mark.parametrize("repeats", [1, 8])
def test_other_video_loops_whatever_its_name(tmp_path, repeats):
    levels = [20, 40, 60, 80, 100, 120]
    (tmp_path / "a.y4m").write_bytes(grey_clip(np.repeat(levels, repeats), rate=15 * repeats))
    ffmpeg("-i", tmp_path / "a.y4m", "-c:v", "ffv1", "-color_range", "pc", tmp_path / "a.mkv")
    name = "-i a:b %d $(x); 'é.mkv"
    (tmp_path / "a.mkv").rename(tmp_path / name)
    assert_loops(played_levels(f"--scene={name}", frames=14, cwd=tmp_path), levels)


def test_folder_plays_in_natural_order(tmp_path):
    (tmp_path / "shots").mkdir()
    for level, name in ((20, "a1.png"), (40, "A2.jpg"), (60, "a10.PNG"), (80, "b.png")):
        Image.new("L", (level, 30), level).save(tmp_path / "shots" / name)
    (tmp_path / "s.yaml").write_text("scene: {source: shots, rate: 15}")
    assert_loops(played_levels(tmp_path / "s.yaml", frames=6), [20, 40, 60, 80])


def test_layers_are_where_the_scenario_puts_them(tmp_path):
    logo = sample(100, 50)
    logo.putalpha(128)
    logo.save(tmp_path / "logo.png")
    (tmp_path / "s.yaml").write_text("""
        scene:
          source: solid
          color: navy
          layers:
            - {shape: rectangle, color: orange, x: 100, y: 80, size: 64}
            - {picture: logo.png, x: 600, y: 300, width: 200}
        """)
    expected = Image.new("RGBA", (640, 480), "navy")
    expected.paste("orange", (68, 48, 132, 112))
    expected.alpha_composite(logo.resize((200, 100)), (500, 250))
    wanted = expected.convert("RGB").convert("YCbCr").split()
    for seen, plane in zip(watch(tmp_path / "s.yaml")[0], wanted):
        assert np.abs(seen - np.asarray(plane.resize(seen.shape[::-1], Image.BOX), int)).max() <= 6


def png_claiming(width, height):
    data = encoded(sample(), "PNG")
    header = b"IHDR" + struct.pack(">II", width, height) + data[24:29]
    return data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]


def jpeg_claiming(width, height, progressive=False):
    data = encoded(sample(), "JPEG", progressive=progressive, subsampling=0)
    at = data.index(b"\xff\xc2" if progressive else b"\xff\xc0") + 5
    return data[:at] + struct.pack(">HH", height, width) + data[at + 4:]


PNG, JPEG, CLIP = encoded(sample(), "PNG"), encoded(sample(), "JPEG"), grey_clip([1, 2], rate=15)
BAD_FILES = {
    "empty.png": (b"", "it is empty"),
    "words.png": (b"hello", "not a PNG, JPEG, GIF, WebP, TIFF or BMP"),
    "notes.txt": (b"hello\n" * 200, "not PNG, JPEG, GIF, WebP, TIFF or BMP, and ffmpeg"),
    "short.png": (PNG[:len(PNG) // 2], "cut short"),
    "corrupt.png": (PNG[:200] + bytes(50) + PNG[250:], "corrupt"),
    "huge.png": (png_claiming(100_000, 100_000), "too large at 100000x100000"),
    "hollow.png": (png_claiming(8000, 6000), "corrupt"),
    "short.jpg": (JPEG[:-500], "cut short"),
    "huge.jpg": (jpeg_claiming(16_000, 16_000), "too large at 16000x16000"),
    "hollow.jpg": (jpeg_claiming(8000, 6000), "Corrupt JPEG"),
    "greedy.jpg": (jpeg_claiming(8000, 6000, progressive=True), "160 MiB"),
    "short.y4m": (CLIP[:-1], "cut short in frame 1"),
    "none.y4m": (grey_clip([], rate=15), "no frames"),
    "huge.y4m": (y4m((10_000, 10_000), "", [b"x"]), "too large"),
    "sizeless.y4m": (b"YUV4MPEG2 F1:1\nFRAME\n", "no width and height"),
    "deep.y4m": (y4m((2, 2), "C420p10", [bytes(12)]), "-pix_fmt yuv420p"),
    "slipped.y4m": (CLIP.replace(b"W64", b"W62"), "frame 1 does not start with FRAME"),
}


def refusal(path, **options):
    done = ovcam("serve", "--listen", "127.0.0.1:0", "--scene", path, status=2, **options)
    assert done.stdout == "" and len(done.stderr.splitlines()) == 1
    assert str(path) in done.stderr
    return done.stderr


@pytest.mark.parametrize("name", BAD_FILES)
def test_bad_file_gets_one_clear_line(tmp_path, name):
    content, cause = BAD_FILES[name]
    (tmp_path / name).write_bytes(content)
    assert cause in refusal(tmp_path / name)


def test_things_that_are_no_files_are_refused(tmp_path):
    assert "No such file" in refusal(tmp_path / "missing.png")
    assert "color-bars" in refusal("bars")
    os.mkfifo(tmp_path / "pipe")
    assert "not a regular file" in refusal(tmp_path / "pipe")
    assert "has no .png" in refusal(tmp_path)


def test_video_that_is_cut_short_or_lacks_ffmpeg_is_refused(tmp_path):
    path = tmp_path / "a.mkv"
    ffmpeg("-f", "lavfi", "-i", "testsrc=s=64x48:d=1", "-c:v", "ffv1", path)
    assert "needs ffmpeg" in refusal(path, env={**os.environ, "PATH": str(tmp_path)})
    os.truncate(path, path.stat().st_size // 2)
    assert "cut short" in refusal(path)


def playlist(folder, entry):
    path = folder / "a.m3u8"
    path.write_text(f"#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{entry}\n#EXT-X-ENDLIST\n")
    return path


def test_a_playlist_cannot_show_another_file(tmp_path):
    ffmpeg("-f", "lavfi", "-i", "testsrc=s=64x48:d=0.2", tmp_path / "a.ts")
    assert "playlist" in refusal(playlist(tmp_path, f"file:{tmp_path}/a.ts"))


def test_a_playlist_cannot_reach_a_server(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/a.ts"
        refusal(playlist(tmp_path, url))
        assert "No such file" in refusal(url)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
